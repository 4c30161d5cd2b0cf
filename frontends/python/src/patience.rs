//! Long work that lets other threads go on, and that Ctrl-C stops.

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

/// A look at the signals waits for the interpreter, which a busy thread keeps for 5 ms.
const BETWEEN_LOOKS: Duration = Duration::from_millis(50);
/// As much as the main thread of the command line has.
const STACK_BYTES: usize = 8 << 20;

/// Runs Python's signal handlers now and then, for work that is detached from the interpreter.
pub(crate) struct Signals {
    last_look: Instant,
    raised: Option<PyErr>,
}

impl Signals {
    pub(crate) fn new() -> Self {
        Signals { last_look: Instant::now(), raised: None }
    }

    pub(crate) fn have_raised(&mut self) -> bool {
        if self.raised.is_none() && self.last_look.elapsed() >= BETWEEN_LOOKS {
            self.raised = Python::try_attach(|py| py.check_signals().err()).flatten();
            self.last_look = Instant::now();
        }
        self.raised.is_some()
    }

    pub(crate) fn finish(&mut self) -> PyResult<()> {
        self.raised.take().map_or(Ok(()), Err)
    }
}

/// Does parallel work, which is given a function to report its progress to. After Ctrl-C this returns at once, and the
/// work unwinds at its next report.
pub(crate) fn in_parallel<T: Send + 'static>(
    py: Python,
    work: impl FnOnce(&(dyn Fn(u64) + Sync)) -> T + Send + 'static,
) -> PyResult<T> {
    py.detach(|| {
        // The threads of rayon's global pool would be missing in a child that `multiprocessing` forks.
        let pool = rayon::ThreadPoolBuilder::new().stack_size(STACK_BYTES).build();
        let pool = pool.map_err(|error| PyRuntimeError::new_err(format!("cannot start threads: {error}")))?;
        let (is_abandoned, (outbox, inbox)) = (Arc::new(AtomicBool::new(false)), channel());
        let flag = is_abandoned.clone();
        let progress = move |_| {
            if flag.load(Ordering::Relaxed) {
                resume_unwind(Box::new(()));
            }
        };
        pool.spawn(move || _ = catch_unwind(AssertUnwindSafe(|| _ = outbox.send(work(&progress)))));
        let mut signals = Signals::new();
        loop {
            match inbox.recv_timeout(BETWEEN_LOOKS) {
                Ok(answer) => return Ok(answer),
                Err(RecvTimeoutError::Disconnected) => return Err(PyRuntimeError::new_err("toyvm failed inside")),
                Err(RecvTimeoutError::Timeout) => {
                    is_abandoned.store(signals.have_raised(), Ordering::Relaxed);
                    signals.finish()?;
                }
            }
        }
    })
}
