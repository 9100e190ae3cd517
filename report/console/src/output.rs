//! The terminal and the disk.

use std::fs;
use std::io::{self, ErrorKind, Write};
use std::path::Path;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use betaline_engine::Error;
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;
use signal_hook::low_level::emulate_default_handler;
use tempfile::{Builder, NamedTempFile};

use crate::progress::aside;

/// A result. A reader that has closed the pipe has seen all it wanted.
pub fn print(text: &str) -> Result<(), Error> {
    let mut out = io::stdout().lock();
    match aside(|| out.write_all(text.as_bytes()).and_then(|()| out.flush())) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Error::io("write", "standard output".as_ref(), &error))
        }
        _ => Ok(()),
    }
}

/// A message. If even that cannot be written, there is nobody left to tell.
pub fn tell(text: &str) {
    aside(|| writeln!(io::stderr(), "{}", text.replace('\u{a0}', " "))).ok();
}

/// Every file is written in full before any takes its name, so a full disk leaves the old ones whole. Ctrl-C
/// waits until they all have.
pub fn write_files(folder: &Path, files: &[(&str, &[u8])]) -> Result<(), Error> {
    // Whether a signal may end the process at once, and the one that has come while it may not.
    static SIGNALS: LazyLock<Mutex<(Arc<AtomicBool>, Arc<AtomicUsize>)>> = LazyLock::new(|| {
        let (is_idle, pending) = (Arc::new(AtomicBool::new(true)), Arc::new(AtomicUsize::new(0)));
        // Where a handler cannot be set, each file is still whole or absent.
        for signal in [SIGINT, SIGTERM] {
            if flag::register_conditional_default(signal, Arc::clone(&is_idle)).is_ok() {
                flag::register_usize(signal, Arc::clone(&pending), signal as usize).ok();
            }
        }
        Mutex::new((is_idle, pending))
    });
    let (is_idle, pending) = &*SIGNALS.lock().unwrap_or_else(PoisonError::into_inner);
    is_idle.store(false, SeqCst);
    let result = stage_and_rename(folder, files);
    is_idle.store(true, SeqCst);
    if let signal @ 1.. = pending.load(SeqCst) {
        emulate_default_handler(signal as i32).ok();
    }
    result
}

fn stage_and_rename(folder: &Path, files: &[(&str, &[u8])]) -> Result<(), Error> {
    fs::create_dir_all(folder).map_err(|error| Error::io("write", folder, &error))?;
    let mut staged = Vec::new();
    for (name, content) in files {
        let path = folder.join(name);
        let file = if path.is_dir() { Err(ErrorKind::IsADirectory.into()) } else { stage(folder, content) };
        staged.push((file.map_err(|error| Error::io("write", &path, &error))?, path));
    }
    staged.into_iter().try_for_each(|(file, path)| {
        file.persist(&path).map(drop).map_err(|error| Error::io("write", &path, &error.error))
    })
}

fn stage(folder: &Path, content: &[u8]) -> io::Result<NamedTempFile> {
    let mut builder = Builder::new();
    builder.prefix(".betaline-");
    // A temporary file is private by default; a plan should get what the umask allows.
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    let mut file = builder.tempfile_in(folder)?;
    file.write_all(content)?;
    file.as_file().sync_all()?;
    Ok(file)
}
