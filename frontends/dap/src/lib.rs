//! A debug adapter for any machine. It translates between the Debug Adapter Protocol and `toyvm-debug`, and touches
//! nothing but the streams and the files it is given.
//!
//! ```
//! use serde_json::json;
//!
//! struct Countdown;
//!
//! impl toyvm_asm::Includes for Countdown {
//!     fn read(&self, _name: &str) -> Result<Vec<u8>, String> {
//!         Ok("read r1\naddn r1 -1\nwrite r1\nhalt".into())
//!     }
//! }
//!
//! let requests = [
//!     json!({"seq": 1, "type": "request", "command": "initialize", "arguments": {"adapterID": "toyvm"}}),
//!     json!({"seq": 2, "type": "request", "command": "launch", "arguments": {"program": "a.hmmm", "input": "43"}}),
//!     json!({"seq": 3, "type": "request", "command": "configurationDone"}),
//! ];
//! let input = requests.map(|it| format!("Content-Length: {}\r\n\r\n{it}", it.to_string().len())).concat();
//!
//! let mut output = Vec::new();
//! toyvm_dap::serve(&[&toyvm_hmmm::Hmmm], &Countdown, std::io::Cursor::new(input), &mut output)?;
//! assert!(String::from_utf8_lossy(&output).contains(r#""output":"42\n""#));
//! # Ok::<(), std::io::Error>(())
//! ```

mod adapter;
mod attendant;
mod client;
mod console;
mod count;
mod debuggee;
mod events;
mod frames;
mod inbox;
mod launch;
mod memory;
mod protocol;
mod sources;
mod stops;
mod travel;
mod variables;

use std::io::{self, Read, Write};
use toyvm_asm::Includes;
use toyvm_isa::Isa;

/// Answers an editor until it says `disconnect` or its stream ends. `files` supplies the program and what that includes.
///
/// A thread of its own reads `input`, so that a run can be paused. That thread lasts until the stream ends.
///
/// # Errors
/// Only those of the streams. A message that cannot be understood gets an error as its answer.
pub fn serve(
    machines: &[&'static dyn Isa],
    files: &dyn Includes,
    input: impl Read + Send + 'static,
    mut output: impl Write,
) -> io::Result<()> {
    let client = client::Client::new(inbox::Inbox::open(input)?, &mut output);
    adapter::Adapter::new(machines, files, client).serve()
}
