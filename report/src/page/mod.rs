//! `report serve`: the page on which a quality engineer does the whole job.
//!
//! The browser holds the text of the project file and sends it with each request, so the server keeps no state, and
//! the page and the command line read the same text. `server` and `guard` let a request in, and `routes` answers it.
//! `change` and `edit` change the text, `panes` shows it, and `folder` is all that touches the disk.

mod change;
mod comments;
mod draft;
mod edit;
mod fields;
mod folder;
mod form;
mod guard;
mod inputs;
mod mistakes;
mod outputs;
mod panes;
mod paste;
mod place;
mod request;
mod routes;
mod server;
mod sheet;
mod typed;
mod views;
mod what_if;

pub use self::server::serve;
