//! The call stack.

use crate::attendant::Listener;
use crate::client::Client;
use crate::debuggee::Debuggee;
use crate::memory::reference;
use crate::protocol::Answer;
use crate::sources::file_name;
use emmy_dap_types::requests::StackTraceArguments;
use emmy_dap_types::responses::StackTraceResponse;
use emmy_dap_types::types::StackFrame;
use std::ops::Range;
use toyvm_asm::{Span, SymbolKind, printable};

/// A recursion without end leaves half a million calls, which nobody reads at once.
const MOST_FRAMES: usize = 10_000;

/// The part of a list that a request asks for. A count of 0 asks for the rest.
pub(crate) fn page(start: Option<i64>, count: Option<i64>, length: usize) -> Range<usize> {
    let positive = |number: Option<i64>| number.and_then(|it| usize::try_from(it).ok()).filter(|&it| it > 0);
    let start = positive(start).unwrap_or(0).min(length);
    start..start.saturating_add(positive(count).unwrap_or(length)).min(length)
}

impl Debuggee {
    pub(crate) fn stack_trace(
        &mut self,
        asked: StackTraceArguments,
        client: &mut Client,
    ) -> Answer<StackTraceResponse> {
        let calls = self.session.calls(&mut Listener::new(client)).ok_or("cancelled")?;
        let (program, here) = (self.session.program(), self.session.present_address());
        let span_at = |address| program.item_at(address).map(|item| item.span);
        let inside = span_at(here).filter(|_| self.shows_bodies);
        let bodies: Vec<(Span, Span)> = inside.into_iter().flat_map(|span| program.source().bodies_of(span)).collect();
        let frame = |index: usize| {
            let Some(depth) = index.checked_sub(bodies.len()) else {
                let (line, statement) = bodies[index];
                let name = program.source().slice(statement).split_whitespace().next().unwrap_or_default();
                return self.frame(index, format!("macro {}", printable(name)), here, Some(line));
            };
            let name = calls.get(depth).map_or_else(
                || file_name(program.source().name()).to_owned(),
                |call| match program.name_of(SymbolKind::Label, call.to.into()) {
                    Some(label) => label.to_owned(),
                    None => format!("function at {}", call.to),
                },
            );
            let address = depth.checked_sub(1).map_or(here, |inner| calls[inner].from);
            // A fault outside the program is shown on the line that is blamed for it.
            self.frame(index, name, address, span_at(address).or(self.exception.as_ref().map(|it| it.span)))
        };
        let total = bodies.len() + calls.len() + 1;
        let stack_frames = page(asked.start_frame, asked.levels, total).take(MOST_FRAMES).map(frame).collect();
        Ok(StackTraceResponse { stack_frames, total_frames: Some(total as i64) })
    }

    fn frame(&self, index: usize, name: String, address: u32, span: Option<Span>) -> StackFrame {
        let instruction_pointer_reference = Some(reference(address));
        let frame = StackFrame { id: index as i64 + 1, name, instruction_pointer_reference, ..Default::default() };
        match span.map(|span| self.sources.locate(span)) {
            Some(at) => StackFrame { source: Some(at.source), line: at.line, column: at.column, ..frame },
            None => frame,
        }
    }
}
