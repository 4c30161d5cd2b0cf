//! `toyvm test`, `toyvm grade` and `toyvm compare`, and what they share.

pub(crate) mod assignment;
pub(crate) mod bundle;
pub(crate) mod class;
pub(crate) mod compare;
pub(crate) mod comparison;
mod download;
pub(crate) mod grade;
pub(crate) mod grade_table;
mod submissions;
pub(crate) mod test;

use crate::folders::files_under;
use crate::{interrupt, status};
use indicatif::{HumanDuration, ProgressBar, ProgressDrawTarget};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;
use toyvm_debug::grouped;

const QUIET_AT_FIRST: Duration = Duration::from_millis(500);
const BETWEEN_UPDATES: Duration = Duration::from_millis(100);
const BAR_WIDTH: usize = 24;

/// Calls `work` with a function to report progress to. If the work takes a while, a terminal shows a bar.
fn with_progress<T>(total: u64, work: impl FnOnce(&(dyn Fn(u64) + Sync)) -> T) -> T {
    // It only counts and estimates: the line that it would draw is so wide that Ctrl-C leaves it standing.
    let bar = &ProgressBar::with_draw_target(Some(total), ProgressDrawTarget::hidden());
    std::thread::scope(|scope| {
        let (_working, end) = channel::<()>();
        scope.spawn(move || {
            let mut wait = QUIET_AT_FIRST;
            while end.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) && !interrupt::is_pressed() {
                interrupt::end_tidily();
                status::show(&progress_line(bar, total));
                wait = BETWEEN_UPDATES;
            }
            status::clear();
        });
        work(&|done| bar.inc(done))
    })
}

fn progress_line(bar: &ProgressBar, total: u64) -> String {
    let share = (bar.position() as f64 / total.max(1) as f64).min(1.0);
    let filled = "█".repeat((share * BAR_WIDTH as f64) as usize);
    let rest =
        if bar.position() == 0 { String::new() } else { format!(", about {:#} to go", HumanDuration(bar.eta())) };
    format!("{filled:░<BAR_WIDTH$} {}% of {} runs{rest}", (share * 100.0) as u8, grouped(total))
}
