//! A loaded program, and how far it has come.

use crate::client::Client;
use crate::launch::Launch;
use crate::sources::Sources;
use encoding_rs::{Decoder, UTF_8};
use serde_json::json;
use toyvm_asm::Diagnostic;
use toyvm_debug::{Motion, Session};

/// The event by which a client with `prompt` is asked for input. Without a `text`, it takes the question back.
pub(crate) const QUESTION: &str = "toyvm/question";

#[derive(Clone, Copy)]
pub(crate) struct Trip {
    pub(crate) motion: Motion,
    /// The step and the address at which it began.
    pub(crate) from: (u64, u32),
    pub(crate) shows_steps: bool,
}

#[derive(Clone, Copy)]
pub(crate) enum Phase {
    /// The client is still setting breakpoints.
    Loaded,
    Moving(Trip),
    /// The trip goes on once there is input.
    Asking(Trip),
    Stopped,
    Ended,
}

pub(crate) struct Debuggee {
    pub(crate) launch: Launch,
    pub(crate) session: Session,
    pub(crate) sources: Sources,
    pub(crate) phase: Phase,
    pub(crate) decoder: Decoder,
    pub(crate) takes_input: bool,
    /// Whether the user is inside a macro's use, and so sees the lines of its body.
    pub(crate) shows_bodies: bool,
    /// Why the run cannot go on from here.
    pub(crate) exception: Option<Diagnostic>,
}

impl Debuggee {
    pub(crate) fn new(launch: Launch, session: Session, sources: Sources) -> Self {
        Debuggee {
            takes_input: launch.input.is_none(),
            launch,
            session,
            sources,
            phase: Phase::Loaded,
            decoder: UTF_8.new_decoder_without_bom_handling(),
            shows_bodies: false,
            exception: None,
        }
    }

    pub(crate) fn enter(&mut self, phase: Phase, client: &mut Client) {
        if matches!(std::mem::replace(&mut self.phase, phase), Phase::Asking(_)) && self.launch.prompt {
            client.tell_custom(QUESTION, json!({}));
        }
    }

    pub(crate) fn is_under_way(&self) -> bool {
        matches!(self.phase, Phase::Moving(_) | Phase::Asking(_))
    }
}
