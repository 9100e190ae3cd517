//! The picture at the head of a plan.

use std::path::Path;

use crate::Error;
use crate::files::{Files, read_limited};

const WANTED: &str = "give a PNG or JPEG picture of at most 20 MB and 8,000 pixels each way";
const LARGEST_FILE: u64 = 20_000_000;

/// On a white ground.
#[derive(Debug)]
pub struct Logo {
    pub width: u32,
    pub height: u32,
    /// Row by row, three bytes for each pixel.
    pub rgb: Vec<u8>,
}

/// Without the feature `logo` the file must be there, but is not looked into.
#[cfg(not(feature = "logo"))]
pub fn load(files: &dyn Files, path: &Path) -> Result<Option<Logo>, Error> {
    read_limited(files, path, LARGEST_FILE, WANTED).map(|_| None)
}

#[cfg(feature = "logo")]
pub fn load(files: &dyn Files, path: &Path) -> Result<Option<Logo>, Error> {
    let bytes = read_limited(files, path, LARGEST_FILE, WANTED)?;
    let picture = super::picture::decode(&bytes).map_err(|reason| {
        let cause = crate::diagnostic::FileCause::NotPicture {
            path: path.display().to_string(),
            reason,
            wanted: WANTED,
        };
        Error::of_file(path, cause)
    })?;
    Ok(Some(picture.as_logo()))
}
