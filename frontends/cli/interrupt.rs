//! Ctrl-C, as a flag that long work looks at.

use crate::failure::INTERRUPTED;
use signal_hook::consts::SIGINT;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

/// After Ctrl-C, a write that nobody takes for this long is given up.
const PATIENCE: Duration = Duration::from_millis(500);
const BETWEEN_LOOKS: Duration = Duration::from_millis(50);

static PRESSED: OnceLock<Arc<AtomicBool>> = OnceLock::new();
static ENDS_AT_ONCE: AtomicBool = AtomicBool::new(false);
/// Counts the starts and the ends of writes, so it is odd during one.
static WRITES: AtomicU64 = AtomicU64::new(0);

/// From now on Ctrl-C sets the flag. A second one while the flag is set ends the process.
pub(crate) fn catch() {
    PRESSED.get_or_init(|| {
        let pressed = Arc::new(AtomicBool::new(false));
        // Without a handler, Ctrl-C still ends the process; it only cannot say where the program was.
        _ = signal_hook::flag::register_conditional_shutdown(SIGINT, INTERRUPTED.into(), Arc::clone(&pressed));
        _ = signal_hook::flag::register(SIGINT, Arc::clone(&pressed));
        _ = std::thread::Builder::new().spawn(keep_watch);
        pressed
    });
}

/// From now on Ctrl-C clears the status line and ends the process.
pub(crate) fn end_tidily() {
    ENDS_AT_ONCE.store(true, Ordering::Relaxed);
    catch();
}

/// Ends the process where the work cannot look at the flag itself.
fn keep_watch() {
    loop {
        std::thread::sleep(BETWEEN_LOOKS);
        let write = WRITES.load(Ordering::Relaxed);
        if is_pressed() && ENDS_AT_ONCE.load(Ordering::Relaxed) {
            crate::status::clear();
            break;
        } else if is_pressed() && write % 2 == 1 {
            std::thread::sleep(PATIENCE);
            if WRITES.load(Ordering::Relaxed) == write {
                break;
            }
        }
    }
    // An ordinary exit would flush the very output that is stuck.
    signal_hook::low_level::exit(INTERRUPTED.into())
}

/// Does a write, which blocks for as long as the reader of a pipe takes nothing.
pub(crate) fn writing<T>(write: impl FnOnce() -> T) -> T {
    WRITES.fetch_add(1, Ordering::Relaxed);
    let result = write();
    WRITES.fetch_add(1, Ordering::Relaxed);
    result
}

pub(crate) fn is_pressed() -> bool {
    PRESSED.get().is_some_and(|pressed| pressed.load(Ordering::Relaxed))
}

pub(crate) fn reset() {
    PRESSED.get().inspect(|pressed| pressed.store(false, Ordering::Relaxed));
}
