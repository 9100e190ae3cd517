//! The project's folder, outside which the page reads and writes nothing.

use std::io::{self, ErrorKind};
use std::path::{Component, Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use betaline_console::write_files;
use betaline_engine::Error;
use betaline_engine::files::{self, Disk, Files};

use crate::stock::has_toml_ending;

/// In bytes, as the engine takes it.
pub const LARGEST_PROJECT: u64 = 10_000_000;
const MOST_LISTED: usize = 200;
const LONGEST_NAME: usize = 200;

pub struct Folder {
    root: PathBuf,
    /// The project file that the command named.
    pub first: Option<String>,
    /// Held from looking at a file until it is written.
    writing: Mutex<()>,
}

/// A project file as it is on the disk.
pub struct Stored {
    pub text: String,
    /// The hash of its bytes.
    pub version: String,
    /// The code page, if it is not Unicode.
    pub guessed_encoding: Option<&'static str>,
}

impl Folder {
    pub fn of(project: Option<&Path>) -> Result<Self, Error> {
        let parent = project.and_then(Path::parent).filter(|parent| *parent != "").unwrap_or(".".as_ref());
        let root = parent.canonicalize().map_err(|error| Error::io("read", parent, &error))?;
        let first = project.map(|path| path.file_name().unwrap_or_default().to_string_lossy().into_owned());
        let folder = Self { root, first, writing: Mutex::default() };
        folder.first.as_deref().map(|name| folder.project(name)).transpose()?;
        Ok(folder)
    }

    /// Where a path leads, once its links are followed.
    fn resolve(&self, path: &Path) -> io::Result<PathBuf> {
        let outside =
            || io::Error::new(ErrorKind::InvalidFilename, "the page reads only inside the project's folder");
        let joined = self.root.join(path);
        // Before the disk is asked, so that the answer does not tell which files there are elsewhere.
        let mut steps = joined.strip_prefix(&self.root).map_err(|_| outside())?.components();
        let depth = |depth: usize, step| {
            if step == Component::ParentDir { depth.checked_sub(1) } else { Some(depth + 1) }
        };
        steps.try_fold(0, depth).ok_or_else(outside)?;
        let real = joined.canonicalize()?;
        if !real.starts_with(&self.root) {
            return Err(outside());
        }
        // A pipe would never end.
        if real.is_file() || real.is_dir() { Ok(real) } else { Err(ErrorKind::InvalidFilename.into()) }
    }

    /// Its files, in order.
    pub fn names(&self) -> Vec<String> {
        let entries = std::fs::read_dir(&self.root).into_iter().flatten().flatten();
        let mut names: Vec<_> = entries
            .filter(|entry| entry.file_type().is_ok_and(|kind| !kind.is_dir()))
            .filter_map(|entry| entry.file_name().into_string().ok().filter(|name| is_plain(name)))
            .collect();
        names.sort_by_key(|name| (!has_toml_ending(name.as_ref()), name.to_lowercase()));
        names.truncate(MOST_LISTED);
        names
    }

    /// `None` if there is no such file yet.
    pub fn project(&self, name: &str) -> Result<Option<Stored>, Error> {
        let Some(bytes) = self.project_bytes(name)? else { return Ok(None) };
        let version = files::sha256(&bytes[..]).map_err(Error::internal)?;
        let decoded = files::read_text(
            &files::Memory::default().with(name, bytes),
            name.as_ref(),
            "give a project file",
        )?;
        Ok(Some(Stored { text: decoded.text, version, guessed_encoding: decoded.guessed }))
    }

    fn project_bytes(&self, name: &str) -> Result<Option<Vec<u8>>, Error> {
        if !(is_plain(name) && has_toml_ending(name.as_ref())) {
            let cause = format!("{name:?} cannot be the name of a project file");
            return Err(Error::new(
                cause,
                "give a name that ends in .toml and has no folder, such as bridge.toml",
            ));
        }
        let read = |_| files::read_limited(self, name.as_ref(), LARGEST_PROJECT, "split it into several");
        self.root.join(name).symlink_metadata().ok().map(read).transpose()
    }

    /// Gives the new version, or `None` if the file is no longer the `known` one, which is then left as it is.
    pub fn save(&self, name: &str, text: &str, known: Option<&str>) -> Result<Option<String>, Error> {
        let _alone = self.writing.lock().unwrap_or_else(PoisonError::into_inner);
        let old = self.project_bytes(name)?;
        let hash = |bytes: &[u8]| files::sha256(bytes).map_err(Error::internal);
        let Some(old) = old else {
            write_files(&self.root, &[(name, text.as_bytes())])?;
            return hash(text.as_bytes()).map(Some);
        };
        if Some(hash(&old)?.as_str()) != known {
            return Ok(None);
        }
        let failed = |error| Error::io("write", name.as_ref(), &error);
        let real = self.resolve(name.as_ref()).map_err(failed)?;
        let permissions = real.metadata().map_err(failed)?.permissions();
        if permissions.readonly() {
            return Err(failed(ErrorKind::PermissionDenied.into()));
        }
        let mark = if old.starts_with("\u{feff}".as_bytes()) { "\u{feff}" } else { "" };
        let new = format!(
            "{mark}{}",
            if old.windows(2).any(|pair| pair == b"\r\n") {
                text.replace('\n', "\r\n")
            } else {
                text.to_owned()
            }
        );
        let (folder, real_name) = (real.parent().unwrap_or(&self.root), real.file_name().unwrap_or_default());
        write_files(folder, &[(&real_name.to_string_lossy(), new.as_bytes())])?;
        std::fs::set_permissions(&real, permissions).map_err(failed)?;
        hash(new.as_bytes()).map(Some)
    }

    /// `wanted`, or that with a number where it is taken.
    pub fn free_name(&self, wanted: &str) -> String {
        numbered(wanted).find(|name| self.root.join(name).symlink_metadata().is_err()).unwrap_or_default()
    }

    /// Copies a file in, and gives its name there. It never takes the place of another.
    pub fn keep(&self, wanted: &str, bytes: &[u8]) -> Result<String, Error> {
        if !is_plain(wanted) {
            let cause = format!("{wanted:?} cannot be the name of a file in the project's folder");
            return Err(Error::new(cause, "rename it, without a dot in front and without / \\ or :"));
        }
        let _alone = self.writing.lock().unwrap_or_else(PoisonError::into_inner);
        let free = self.free_name(wanted);
        let is_same =
            |name: &String| self.read(name.as_ref(), bytes.len() as u64).is_ok_and(|known| known == bytes);
        match numbered(wanted).take_while(|name| *name != free).find(is_same) {
            Some(known) => Ok(known),
            None => write_files(&self.root, &[(&free, bytes)]).map(|()| free),
        }
    }
}

impl Files for Folder {
    fn read(&self, path: &Path, limit: u64) -> io::Result<Vec<u8>> {
        Disk.read(&self.resolve(path)?, limit)
    }
}

/// Of a file that is not hidden, and on every system.
fn is_plain(name: &str) -> bool {
    let is_odd = |letter: char| letter.is_control() || ['/', '\\', ':'].contains(&letter);
    (1..=LONGEST_NAME).contains(&name.len()) && !name.starts_with('.') && !name.contains(is_odd)
}

/// a.csv, a-2.csv, a-3.csv …
fn numbered(name: &str) -> impl Iterator<Item = String> {
    let (stem, ending) = name.split_at(name.rfind('.').unwrap_or(name.len()));
    std::iter::once(name.to_owned()).chain((2..).map(move |number: u32| format!("{stem}-{number}{ending}")))
}
