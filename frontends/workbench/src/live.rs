//! The debugging sessions behind the page, and which of them are kept.

use crate::allowance::{Allowance, Clock, MOVING_TIME, SEARCHING_TIME};
use crate::hints::sentence;
use crate::refusal::{Answer, Refusal, refuse};
use crate::transcript::Transcript;
use crate::viewer::Viewer;
use std::collections::VecDeque;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;
use toyvm_debug::{Arrival, Command, Motion, Session};

/// Beyond this many, the one that was used longest ago goes. The page starts it again if it still wants it.
const MOST_RUNS: usize = 8;

const MOST_INPUT: usize = 1 << 20;

pub(crate) struct Live {
    pub(crate) session: Session,
    pub(crate) transcript: Transcript,
    pub(crate) viewer: Viewer,
    pub(crate) clock: Clock,
}

impl Live {
    pub(crate) fn go(&mut self, motion: Motion) -> Arrival {
        self.go_for(MOVING_TIME, motion)
    }

    fn go_for(&mut self, time: Duration, motion: Motion) -> Arrival {
        let mut allowance = Allowance::of(time, self.clock);
        allowance.output = Some(&mut self.transcript.output);
        self.session.go(motion, &mut allowance)
    }

    /// A motion that means something else once it has begun, and so cannot be asked for again.
    pub(crate) fn go_at_once(&mut self, motion: Motion) -> Arrival {
        Some(self.go_for(SEARCHING_TIME, motion))
            .filter(|arrival| *arrival != Arrival::Interrupted)
            .unwrap_or(Arrival::Done)
    }

    /// To where a round of a declared drawing begins, such as a Turing machine's move.
    pub(crate) fn go_by_round(&mut self, motion: Motion) -> Arrival {
        self.session.clear_breakpoints();
        self.session.set_watches(Vec::new());
        self.viewer.round_start().into_iter().for_each(|address| self.session.set_breakpoint(address, None));
        Some(self.go_at_once(motion)).filter(|arrival| *arrival != Arrival::Breakpoint).unwrap_or(Arrival::Done)
    }

    pub(crate) fn set(&mut self, place: &str, value: &str) -> Answer<()> {
        let command = Command::parse(&self.session, &format!("set {place} = {value}"))
            .map_err(|cause| refuse(sentence(&cause)))?;
        if !matches!(command, Command::Set(place, value) if self.session.set(place, value)) {
            return Err(refuse("The run is over. Go Back first, and set it there."));
        }
        self.transcript.drop_future(&self.session);
        self.viewer.forget(self.session.program());
        Ok(())
    }

    pub(crate) fn feed(&mut self, text: String) -> Answer<()> {
        let kept = self.session.io().input().map_or(0, <[u8]>::len);
        check_input(kept.max(self.transcript.typed_bytes()) + text.len())?;
        self.session.io_mut().feed(text.as_bytes());
        self.transcript.add_answer(&self.session, text);
        Ok(())
    }
}

pub(crate) fn check_input(bytes: usize) -> Answer<()> {
    match bytes > MOST_INPUT {
        true => Err(refuse("The workbench takes up to 1 MiB of input; the installed toyvm takes more.")),
        false => Ok(()),
    }
}

pub(crate) struct Runs {
    kept: Mutex<VecDeque<(String, Arc<Mutex<Live>>)>>,
    begun: AtomicUsize,
    pub(crate) clock: Clock,
    seed: u64,
}

impl Runs {
    pub(crate) fn new(clock: Clock, seed: u64) -> Self {
        Runs { kept: Mutex::default(), begun: AtomicUsize::new(0), clock, seed }
    }

    pub(crate) fn keep(&self, live: Live, replaced: Option<&String>) -> String {
        let number = self.begun.fetch_add(1, Ordering::Relaxed);
        let id = format!("{:016x}", BuildHasherDefault::<DefaultHasher>::new().hash_one((self.seed, number)));
        let mut runs = self.kept.lock().unwrap_or_else(PoisonError::into_inner);
        runs.retain(|(other, _)| Some(other) != replaced);
        runs.truncate(MOST_RUNS - 1);
        runs.push_front((id.clone(), Arc::new(Mutex::new(live))));
        id
    }

    pub(crate) fn with<T>(&self, id: &str, work: impl FnOnce(&mut Live) -> Answer<T>) -> Answer<T> {
        let gone = || Refusal::new(Refusal::GONE, "That run is no longer kept.");
        let mut runs = self.kept.lock().unwrap_or_else(PoisonError::into_inner);
        let index = runs.iter().position(|(other, _)| other == id).ok_or_else(gone)?;
        runs.make_contiguous()[..=index].rotate_right(1);
        let live = Arc::clone(&runs[0].1);
        drop(runs);
        work(&mut *live.lock().map_err(|_| gone())?)
    }
}
