//! What the `report` and `firmware-sim` commands share, so that they behave alike.
//!
//! A command runs inside [`guarded`], which turns any failure into a message. Results go out through [`print()`] and
//! [`write_files`], and messages through [`tell`].
//!
//! ```
//! use std::process::ExitCode;
//!
//! let folder = tempfile::tempdir()?;
//! let status = betaline_console::guarded(|| {
//!     betaline_console::write_files(folder.path(), &[("plan.txt", b"Met")])?;
//!     Ok(ExitCode::SUCCESS)
//! });
//! assert_eq!(status, ExitCode::SUCCESS);
//! assert_eq!(std::fs::read_to_string(folder.path().join("plan.txt"))?, "Met");
//! # Ok::<(), std::io::Error>(())
//! ```

mod output;
pub mod progress;

use std::panic;
use std::process::ExitCode;
use std::sync::Mutex;

use betaline_engine::Error;
use betaline_engine::assessment::OLDEST_AGE;
use clap::CommandFactory;
pub use output::{print, tell, write_files};

/// Turns an error, and even a panic, into a message and exit status 1.
pub fn guarded(job: impl FnOnce() -> Result<ExitCode, Error> + panic::UnwindSafe) -> ExitCode {
    // The spreadsheet reader catches its library's panics, so only one that gets this far is reported.
    static LAST_PANIC: Mutex<String> = Mutex::new(String::new());
    panic::set_hook(Box::new(|panic| {
        LAST_PANIC.lock().into_iter().for_each(|mut last| *last = panic.to_string())
    }));
    let fault = |_| Err(Error::internal(LAST_PANIC.lock().map(|last| last.clone()).unwrap_or_default()));
    progress::begin();
    let result = panic::catch_unwind(job).unwrap_or_else(fault);
    progress::end();
    result.unwrap_or_else(|error| {
        tell(&error.to_string());
        ExitCode::FAILURE
    })
}

/// Prints a shell's completions for a command.
pub fn completions<C: CommandFactory>(shell: clap_complete::Shell) -> Result<(), Error> {
    let (mut command, mut script) = (C::command(), Vec::new());
    let name = command.get_name().to_owned();
    clap_complete::generate(shell, &mut command, name, &mut script);
    print(&String::from_utf8_lossy(&script))
}

/// An age in years on the command line.
pub fn parse_age(text: &str) -> Result<f64, String> {
    let age = text.trim().parse().ok().filter(|&age| age > 0.0 && age <= OLDEST_AGE);
    age.ok_or_else(|| format!("give ages in years, above 0 and up to {OLDEST_AGE}, as in 1,19.1,50"))
}
