//! Standard input for a running program, read so that Ctrl-C can end the wait.

use crate::{interrupt, terminal, utf16};
use std::io::{self, BufRead, BufReader, Cursor, IsTerminal, Read};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::time::Duration;
use toyvm_isa::Io;

/// The most bytes that are read at once, as a block or as a line.
const MOST_BYTES: u64 = 1 << 16;

#[derive(Clone, Copy)]
pub(crate) enum Portion {
    Line,
    /// As much as there is, for a program that waits for a number.
    Numbers,
    /// The same for one that waits for a byte.
    Bytes,
}

/// A thread that reads only when asked to, so that nothing is taken from a prompt that comes later.
#[derive(Default)]
pub(crate) struct Reader {
    thread: Option<(Sender<Portion>, Receiver<Vec<u8>>)>,
    is_asked: bool,
}

/// Standard input, once it has begun. If what is first asked for is text, UTF-16 is decoded; bytes stay as they are.
fn open(first: Portion) -> Option<Box<dyn BufRead>> {
    let mut stdin = io::stdin().lock();
    let mut start = stdin.fill_buf().ok().filter(|start| !start.is_empty())?.to_vec();
    stdin.consume(start.len());
    let is_text = !matches!(first, Portion::Bytes);
    if is_text && utf16::is_undecided(&start) {
        _ = stdin.take(1).read_to_end(&mut start);
    }
    let encoding = utf16::detect(&start).filter(|_| is_text);
    let whole = Cursor::new(start).chain(io::stdin());
    Some(match encoding {
        Some(encoding) => Box::new(BufReader::new(utf16::Decoded::new(whole, encoding))),
        None => Box::new(BufReader::new(whole)),
    })
}

fn read(opened: &mut Option<Box<dyn BufRead>>, portion: Portion) -> Vec<u8> {
    *opened = opened.take().or_else(|| open(portion));
    let (Some(stdin), mut bytes) = (opened, Vec::new()) else { return Vec::new() };
    // Input that cannot be read has ended, as far as the program can tell.
    _ = match portion {
        Portion::Line => stdin.take(MOST_BYTES).read_until(b'\n', &mut bytes).map(drop),
        Portion::Numbers | Portion::Bytes => stdin.fill_buf().map(<[u8]>::to_vec).map(|block| {
            stdin.consume(block.len());
            bytes = block;
        }),
    };
    // The console of Windows sends two bytes for Enter, and a program must read the same on every system.
    if cfg!(windows) && bytes.ends_with(b"\r\n") && io::stdin().is_terminal() {
        bytes.remove(bytes.len() - 2);
    }
    bytes
}

impl Reader {
    /// The next bytes, which are none at the end of input, or `None` after Ctrl-C.
    pub(crate) fn next(&mut self, portion: Portion) -> Option<Vec<u8>> {
        let (requests, answers) = self.thread.get_or_insert_with(|| {
            let ((requests, inbox), (outbox, answers)) = (channel(), channel());
            std::thread::spawn(move || {
                let mut opened = None;
                inbox.into_iter().try_for_each(|portion| outbox.send(read(&mut opened, portion)))
            });
            (requests, answers)
        });
        if !std::mem::replace(&mut self.is_asked, true) {
            _ = requests.send(portion);
        }
        while !interrupt::is_pressed() {
            match answers.recv_timeout(Duration::from_millis(20)) {
                Err(RecvTimeoutError::Timeout) => {}
                answer => {
                    self.is_asked = false;
                    return Some(answer.unwrap_or_default());
                }
            }
        }
        None
    }
}

/// What to ask a person at a terminal, after saying what was wrong with their last answer.
pub(crate) fn prompt(io: &mut Io) -> String {
    if let Some(complaint) = io.take_complaint() {
        terminal::note(&format!("{complaint}; try again\n"));
    }
    question(io)
}

/// What to ask a person for the input that a program waits for.
pub fn question(io: &Io) -> String {
    io.wanted().map_or_else(|| "text? ".to_owned(), |range| format!("number ({}..{})? ", range.start(), range.end()))
}

pub(crate) fn feed(io: &mut Io, bytes: &[u8]) {
    if bytes.is_empty() { io.close() } else { io.feed(bytes) }
}
