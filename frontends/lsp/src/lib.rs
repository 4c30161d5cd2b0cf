//! A language server for any machine that `toyvm-asm` can assemble for. It translates between the Language Server
//! Protocol and the assembler, knows no particular machine, and touches nothing but the streams and the files it is given.
//!
//! ```
//! use serde_json::json;
//!
//! let file = json!({"uri": "file:///slip.hmmm", "languageId": "hmmm", "version": 1, "text": "add r1 1\nhalt\n"});
//! let messages = [
//!     json!({"jsonrpc": "2.0", "id": 1, "method": "initialize", "params": {"capabilities": {}}}),
//!     json!({"jsonrpc": "2.0", "method": "textDocument/didOpen", "params": {"textDocument": file}}),
//!     json!({"jsonrpc": "2.0", "id": 2, "method": "shutdown"}),
//!     json!({"jsonrpc": "2.0", "method": "exit"}),
//! ];
//! let input = messages.map(|it| format!("Content-Length: {}\r\n\r\n{it}", it.to_string().len())).concat();
//!
//! let mut output = Vec::new();
//! let exit_code = toyvm_lsp::serve(&[&toyvm_hmmm::Hmmm], input.as_bytes(), &mut output)?;
//! assert_eq!(exit_code, 0);
//! assert!(String::from_utf8_lossy(&output).contains("addn r1 1"));
//! # Ok::<(), std::io::Error>(())
//! ```

mod analysis;
mod capabilities;
mod completion;
mod diagnostics;
mod file;
mod formatting;
mod hover;
mod markup;
mod navigation;
mod params;
mod places;
mod server;
mod text;
mod tokens;
mod uri;
mod workspace;

pub use workspace::Saved;

use lsp_server::{ErrorCode, Message};
use serde_json::json;
use std::io::{self, BufRead, ErrorKind, Write};
use toyvm_isa::Isa;

/// Answers an editor until it says `exit` or its stream ends. The result is the exit code that the protocol asks for:
/// 0 after a `shutdown` request, and 1 without one.
///
/// A file's machine is the one of `machines` that its language identifier names; failing that its extension decides,
/// then its content.
///
/// # Errors
/// Only those of the streams. A message that cannot be understood gets an error as its answer.
pub fn serve(machines: &[&'static dyn Isa], input: impl BufRead, output: impl Write) -> io::Result<u8> {
    serve_with(machines, &toyvm_asm::NoFiles, input, output)
}

/// The same, where a source may also include files that are not open.
///
/// # Errors
/// Only those of the streams.
pub fn serve_with(
    machines: &[&'static dyn Isa],
    saved: &dyn Saved,
    mut input: impl BufRead,
    mut output: impl Write,
) -> io::Result<u8> {
    let mut server = server::Server::new(machines, saved);
    loop {
        match Message::read(&mut input) {
            Ok(Some(Message::Notification(notification))) if notification.method == "exit" => break,
            Ok(Some(message)) => server.receive(message).iter().try_for_each(|reply| reply.write(&mut output))?,
            Ok(None) => break,
            Err(error) if error.kind() == ErrorKind::UnexpectedEof => break,
            Err(error) if error.kind() == ErrorKind::InvalidData => write_parse_error(&mut output)?,
            Err(error) => return Err(error),
        }
    }
    Ok(u8::from(!server.is_shut_down()))
}

/// `lsp_server` has no way to write the null id that this answer carries.
fn write_parse_error(output: &mut impl Write) -> io::Result<()> {
    let error = json!({"code": ErrorCode::ParseError as i32, "message": "this is no Language Server Protocol message"});
    let body = json!({"jsonrpc": "2.0", "id": null, "error": error}).to_string();
    write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
    output.flush()
}
