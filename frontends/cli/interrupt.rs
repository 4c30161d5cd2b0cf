//! Ctrl-C, as a flag that long work looks at.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

/// The exit code after Ctrl-C.
pub(crate) const INTERRUPTED: u8 = 130;

/// After Ctrl-C, work that gets nowhere for this long is given up.
const PATIENCE: Duration = Duration::from_secs(1);
const BETWEEN_LOOKS: Duration = Duration::from_millis(50);

static PRESSED: OnceLock<Arc<AtomicBool>> = OnceLock::new();
static ENDS_AT_ONCE: AtomicBool = AtomicBool::new(false);
static IS_NOTICED: AtomicBool = AtomicBool::new(false);
static IS_IN_SESSION: AtomicBool = AtomicBool::new(false);
/// Counts the starts and the ends of writes, so it is odd during one.
static WRITES: AtomicU64 = AtomicU64::new(0);

/// From now on Ctrl-C sets the flag. A second one while the flag is set ends the process.
pub(crate) fn catch() {
    PRESSED.get_or_init(|| {
        let pressed = Arc::new(AtomicBool::new(false));
        // Without a handler, Ctrl-C still ends the process; it only cannot say where the program was.
        install_handler(Arc::clone(&pressed));
        let watched = Arc::clone(&pressed);
        _ = std::thread::Builder::new().spawn(move || keep_watch(&watched));
        pressed
    });
}

#[cfg(not(windows))]
fn install_handler(pressed: Arc<AtomicBool>) {
    use signal_hook::consts::SIGINT;
    _ = signal_hook::flag::register_conditional_shutdown(SIGINT, INTERRUPTED.into(), Arc::clone(&pressed));
    _ = signal_hook::flag::register(SIGINT, pressed);
}

/// This asks the console itself. The C library's imitation of signals forgets its handler at each press.
#[cfg(windows)]
fn install_handler(pressed: Arc<AtomicBool>) {
    _ = ctrlc::set_handler(move || {
        if pressed.swap(true, Ordering::Relaxed) {
            signal_hook::low_level::exit(INTERRUPTED.into())
        }
    });
}

/// From now on Ctrl-C clears the status line and ends the process.
pub(crate) fn end_tidily() {
    ENDS_AT_ONCE.store(true, Ordering::Relaxed);
    catch();
}

/// Does work that must outlive Ctrl-C, however long it takes to notice it.
pub(crate) fn in_session<T>(work: impl FnOnce() -> T) -> T {
    IS_IN_SESSION.store(true, Ordering::Relaxed);
    let result = work();
    IS_IN_SESSION.store(false, Ordering::Relaxed);
    result
}

/// Ends the process where the work does not look at the flag: it is stuck in a write, or in one long computation.
fn keep_watch(pressed: &AtomicBool) {
    loop {
        std::thread::sleep(BETWEEN_LOOKS);
        if !pressed.load(Ordering::Relaxed) {
            continue;
        }
        if ENDS_AT_ONCE.load(Ordering::Relaxed) {
            break;
        }
        let write = WRITES.load(Ordering::Relaxed);
        std::thread::sleep(PATIENCE);
        let is_stuck = write % 2 == 1 && WRITES.load(Ordering::Relaxed) == write;
        if is_stuck
            || !IS_NOTICED.load(Ordering::Relaxed)
                && !IS_IN_SESSION.load(Ordering::Relaxed)
                && pressed.load(Ordering::Relaxed)
        {
            break;
        }
    }
    crate::status::clear();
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
    let is_pressed = PRESSED.get().is_some_and(|pressed| pressed.load(Ordering::Relaxed));
    IS_NOTICED.store(is_pressed, Ordering::Relaxed);
    is_pressed
}

pub(crate) fn reset() {
    PRESSED.get().inspect(|pressed| pressed.store(false, Ordering::Relaxed));
    IS_NOTICED.store(false, Ordering::Relaxed);
}
