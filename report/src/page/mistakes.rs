//! The engine's mistakes, each at the place in the form where it can be mended.

use std::cell::Cell;
use std::ops::Range;

use betaline_engine::Error;
use betaline_engine::diagnostic::{
    self, Cause, CheckCause, Diagnostic, Explained, InputCause, KeyCause, SheetCause,
};
use serde::Serialize;
use toml_edit::{Document, Item};

use super::fields::label;
use super::place::{Place, length};
use crate::plan::capitalised;

#[derive(Default)]
pub struct Mistakes(Vec<Mistake>);

struct Mistake {
    place: Place,
    line: Option<usize>,
    words: String,
    /// Of a key that has no field, and so can only be removed.
    is_stray: bool,
    is_shown: Cell<bool>,
}

#[derive(Serialize)]
pub struct Shown {
    words: String,
    line: Option<usize>,
    /// The field or the group that it is at.
    id: String,
    component: Option<usize>,
    removable: Option<String>,
}

impl Mistakes {
    pub fn new(text: &str, error: Option<&Error>) -> Self {
        let Some(error) = error else { return Self::default() };
        // The engine counts bytes after the same replacement.
        let text = text.replace('\u{a0}', " ");
        let document = Document::parse(text.as_str()).ok();
        let line_starts: Vec<_> =
            std::iter::once(0).chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
        let mistake = |diagnostic: &Diagnostic| {
            let (line, start) = match &diagnostic.place {
                diagnostic::Place::Text { line, marked, .. } => (
                    Some(*line),
                    line_starts
                        .get(line - 1)
                        .filter(|_| *line > 1 || !marked.is_empty())
                        .map(|start| start + marked.start),
                ),
                _ => (None, None),
            };
            let found = document
                .as_ref()
                .zip(start)
                .and_then(|(document, at)| locate(document.as_item(), &Place::default(), at));
            let mut place = found.unwrap_or_default();
            let table = |place: &Place| place.in_component().map(Place::component).unwrap_or_default();
            match &diagnostic.cause {
                Cause::Key(KeyCause::Missing { key, .. }) => place = place.key(key),
                Cause::Input(InputCause::NeedsKey { key, .. }) => place = table(&place).key(key),
                Cause::Check(CheckCause::NothingToCheck { .. }) => place = table(&place).key("exposure"),
                _ => {}
            }
            let is_stray =
                matches!(diagnostic.cause, Cause::Key(KeyCause::Unknown { .. } | KeyCause::Misplaced { .. }));
            Mistake { place, line, words: sentence(diagnostic), is_stray, is_shown: Cell::new(false) }
        };
        Self(error.diagnostics().iter().map(mistake).collect())
    }

    pub fn all(&self) -> Vec<Shown> {
        self.0.iter().map(Mistake::shown).collect()
    }

    /// Those of a field.
    pub fn at(&self, place: &Place) -> Vec<Shown> {
        self.take(|mistake| mistake.place.is_within(place) && !mistake.is_stray)
    }

    /// Those of a group that none of its fields has shown, so ask for them last.
    pub fn left_in(&self, place: &Place) -> Vec<Shown> {
        self.take(|mistake| mistake.place.is_within(place) && !mistake.is_shown.get())
    }

    fn take(&self, is_wanted: impl Fn(&Mistake) -> bool) -> Vec<Shown> {
        let wanted = self.0.iter().filter(|mistake| is_wanted(mistake));
        wanted.inspect(|mistake| mistake.is_shown.set(true)).map(Mistake::shown).collect()
    }
}

impl Mistake {
    fn shown(&self) -> Shown {
        Shown {
            words: self.words.clone(),
            line: self.line,
            id: self.place.id(),
            component: self.place.in_component(),
            removable: self.is_stray.then(|| self.place.json()),
        }
    }
}

/// The innermost key or value that has this byte.
fn locate(item: &Item, place: &Place, at: usize) -> Option<Place> {
    let has_it = |span: Option<Range<usize>>| span.is_some_and(|span| span.contains(&at));
    let inner = match item.as_table_like() {
        Some(table) => table.iter().find_map(|(name, own)| {
            let (place, is_key) = (place.key(name), has_it(table.key(name).and_then(|key| key.span())));
            locate(own, &place, at).or(is_key.then_some(place))
        }),
        None => {
            (0..length(Some(item))).find_map(|position| locate(item.get(position)?, &place.at(position), at))
        }
    };
    inner.or_else(|| (has_it(item.span()) && !item.is_array_of_tables()).then(|| place.clone()))
}

fn sentence(diagnostic: &Diagnostic) -> String {
    let hint = match &diagnostic.cause {
        Cause::Key(KeyCause::Missing { key: "component", .. }) => {
            return "Type or paste a component into the table.".to_owned();
        }
        Cause::Key(KeyCause::Missing { key, .. }) => return format!("Fill in the field “{}”.", label(key)),
        Cause::Key(KeyCause::SameName { .. }) => {
            return "An earlier component has the same name. Give each a name of its own.".to_owned();
        }
        Cause::Sheet(SheetCause::WhichColumn { .. } | SheetCause::NoColumnFits { .. }) => {
            "click the letter above the column to read, or type “all” as the column for a grid of one kind"
                .to_owned()
        }
        Cause::Check(CheckCause::NothingToCheck { .. }) => {
            "give it an XC, XD or XS class, or add a check".to_owned()
        }
        Cause::Input(InputCause::NeedsKey { key, .. }) => {
            format!("fill in the field “{}”, or give those inputs yourself", label(key))
        }
        cause => cause.hint(),
    };
    let text = match (&diagnostic.place, &diagnostic.cause) {
        (diagnostic::Place::File { line: Some(line), .. }, cause) => format!("Line {line}: {}", cause.text()),
        (_, Cause::File(cause)) => cause.text(),
        (_, cause) => capitalised(&cause.text()),
    };
    let stop = |text: &str| if text.ends_with(['.', '?']) { "" } else { "." };
    format!("{text}{} {}{}", stop(&text), capitalised(&hint), stop(&hint))
}

pub fn in_words(error: &Error) -> String {
    error.diagnostics().iter().map(sentence).collect::<Vec<_>>().join(" ")
}
