use std::io::ErrorKind;

use super::{Error, explained};

explained! {
    /// What is wrong with a file as a whole. `wanted` says what would be right.
    pub enum FileCause {
        Io { action: &'static str, path: String, kind: ErrorKind, message: String } =>
            ("cannot {action} {path}: {message}"), ("{}", hint_for(*kind));
        TooLarge { path: String, limit: u64, wanted: &'static str } =>
            ("{path} is larger than {} MB", limit / 1_000_000), ("{wanted}");
        NotText { path: String, wanted: &'static str } => ("{path} is not a text file"), ("{wanted}");
        NotPicture { path: String, reason: String, wanted: &'static str } =>
            ("{path}: {reason}"), ("{wanted}");
        NotToml { reason: String, advice: &'static str } =>
            ("this is not valid TOML: {reason}"), ("{advice}");
        NewerFormat { newest: u32 } =>
            ("this file is in a newer format"),
            ("this version of Betaline reads format {newest}; install a newer one");
        InNamedFile { error: Error } => ("{}", error.as_quoted().0), ("{}", error.as_quoted().1);
    }
}

fn hint_for(kind: ErrorKind) -> &'static str {
    match kind {
        ErrorKind::NotFound => "check the spelling and the folder",
        ErrorKind::IsADirectory => "this is a folder, where a file is needed",
        ErrorKind::NotADirectory | ErrorKind::AlreadyExists => {
            "a file stands where a folder is needed; choose another path"
        }
        ErrorKind::InvalidFilename => "give the name of a file in the project's folder, or copy it there",
        ErrorKind::StorageFull => "free some space on the disk",
        _ => "check its permissions, and close any program that has it open",
    }
}
