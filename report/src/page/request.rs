//! What a route gets and gives.

use std::sync::atomic::{AtomicBool, Ordering};

use betaline_engine::{Error, Project, Specification};
use serde::Deserialize;
use serde_json::Value;

use super::change::Change;
use super::draft::Draft;
use super::edit::Editor;
use super::folder::{Folder, LARGEST_PROJECT};
use super::what_if::Positions;

pub struct Call<'a> {
    pub folder: &'a Folder,
    pub query: &'a str,
    pub body: &'a [u8],
    pub is_abandoned: &'a AtomicBool,
}

pub struct Answer {
    pub media_type: &'static str,
    pub bytes: Vec<u8>,
}

/// What the browser holds. A route uses the parts that it needs.
#[derive(Default, Deserialize)]
#[serde(default)]
pub struct State {
    pub file: String,
    pub text: String,
    /// Of the file on the disk that the text started from.
    pub version: Option<String>,
    /// The last text that had no mistakes.
    pub sound: Option<String>,
    pub selected: usize,
    pub change: Option<Change>,
    pub sliders: Positions,
    pub draft: Option<Draft>,
    pub example: Option<String>,
    /// The ending of the file to be downloaded.
    pub format: String,
    pub design_life: String,
}

impl Answer {
    pub fn new(media_type: &'static str, bytes: impl Into<Vec<u8>>) -> Self {
        Self { media_type, bytes: bytes.into() }
    }

    pub fn json(value: &Value) -> Self {
        Self::new("application/json", value.to_string())
    }
}

impl Call<'_> {
    pub fn state(&self) -> Result<State, Error> {
        let state: State = serde_json::from_slice(self.body).map_err(|error| {
            Error::new(format!("the request cannot be read: {error}"), "load the page again")
        })?;
        let too_large = || Error::new("the project is larger than 10 MB", "split it into several");
        if state.text.len() as u64 > LARGEST_PROJECT { Err(too_large()) } else { Ok(state) }
    }

    pub fn project(&self, file: &str, text: &str) -> Result<Project, Error> {
        Project::new(&Specification::from_toml(file, text), self.folder)
    }

    /// Ends the work on a request whose answer nobody waits for. It is no panic, so nothing is reported.
    pub fn stop_if_abandoned(&self) {
        if self.is_abandoned.load(Ordering::Relaxed) {
            std::panic::resume_unwind(Box::new(()));
        }
    }
}

impl State {
    pub fn editor(&self) -> Result<Editor, Error> {
        Editor::new(&self.text)
            .ok_or_else(|| Error::new("the project file is not valid TOML", "correct its text first"))
    }

    pub fn position_in(&self, project: &Project) -> usize {
        self.selected.min(project.components.len().saturating_sub(1))
    }

    pub fn draft(&self) -> Result<&Draft, Error> {
        self.draft.as_ref().ok_or_else(|| Error::new("no file of readings is open", "choose one"))
    }
}
