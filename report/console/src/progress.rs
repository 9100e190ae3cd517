//! Shows on a terminal that a long command is getting on.

use std::io::{IsTerminal, stderr};
use std::sync::LazyLock;
use std::thread;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

/// A quicker command shows nothing.
const PATIENCE: Duration = Duration::from_millis(700);
const TICK: Duration = Duration::from_millis(150);

static BAR: LazyLock<ProgressBar> = LazyLock::new(ProgressBar::hidden);

fn show(template: &str, doing: &'static str, count: u64) {
    ProgressStyle::with_template(template).into_iter().for_each(|style| BAR.set_style(style));
    BAR.set_message(doing);
    BAR.set_position(0);
    BAR.set_length(count);
    BAR.reset_eta();
}

/// Starts to wait. From then on, a command that takes long shows what it last said that it does.
pub(crate) fn begin() {
    doing("Working");
    if stderr().is_terminal() {
        thread::spawn(|| {
            thread::sleep(PATIENCE);
            if !BAR.is_finished() {
                BAR.set_draw_target(ProgressDrawTarget::stderr());
                BAR.enable_steady_tick(TICK);
            }
        });
    }
}

/// For work whose end cannot be foreseen.
pub fn doing(what: &'static str) {
    show("{spinner} {msg}, {elapsed}", what, 0);
}

/// For so many pieces of work, each of which ends with [`one_done`].
pub fn counting(what: &'static str, count: usize) {
    show("{spinner} {msg} {wide_bar} {pos}/{len}, {eta} left", what, count as u64);
}

/// See [`counting`].
pub fn one_done() {
    BAR.inc(1);
}

/// Takes it off the terminal for good.
pub fn end() {
    BAR.finish_and_clear();
}

/// Takes it off the terminal while something else is written there.
pub(crate) fn aside<T>(write: impl FnOnce() -> T) -> T {
    BAR.suspend(write)
}
