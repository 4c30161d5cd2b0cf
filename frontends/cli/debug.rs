//! `toyvm debug`: the debugger's console on a terminal or a pipe.

use crate::characters::Characters;
use crate::failure::{Failure, Finish};
use crate::input::{self, Portion, Reader};
use crate::interrupt::INTERRUPTED;
use crate::opening::ChoiceArgs;
use crate::run::args::RunArgs;
use crate::run::setup::Setup;
use crate::{files, interrupt, terminal};
use rustyline::error::ReadlineError;
use rustyline::{Behavior, Config, DefaultEditor};
use std::io::{self, IsTerminal};
use std::ops::RangeInclusive;
use toyvm_asm::{Program, printable};
use toyvm_debug::{Console, Host, Session, Verdict, dump};
use toyvm_isa::{Io, Run};

pub(crate) fn debug(args: &RunArgs) -> Finish {
    if args.json {
        return Err(Failure::Usage("the debugger answers in text; for JSON, use `toyvm run --json`".into()));
    }
    if args.source.path().is_some_and(files::is_standard_stream) {
        return Err(Failure::Usage(
            "the debugger reads its commands from standard input, so the program must be a file".into(),
        ));
    }
    let program = args.source.program()?;
    let Setup { run, dumps } = Setup::new(args, &program)?;
    let mut session = Session::new(program, run);
    interrupt::catch();
    let input = args.input().map(<[u8]>::to_vec);
    let mut host = Terminal { traces: args.trace, start: Some(Start { args, input, dumps }), ..Terminal::new(false) };
    interrupt::in_session(|| converse(&mut session, &mut host))?;
    let dumps = host.start.take().map_or_else(Vec::new, |start| start.dumps);
    terminal::write(&dumps.into_iter().map(|range| dump(session.machine(), range)).collect::<String>())?;
    if args.stats {
        interrupt::reset();
        let profile = session.profile(&mut host);
        if interrupt::is_pressed() {
            return Ok(INTERRUPTED);
        }
        terminal::note(&crate::run::stats::render(session.program(), &profile, session.steps()));
    }
    Ok(0)
}

/// Carries out commands until the user quits, the input ends, or the machine leaves the mode that called for them.
pub(crate) fn converse(session: &mut Session, host: &mut Terminal) -> Result<Verdict, Failure> {
    let (for_single_step, traces) = (host.for_single_step, host.traces);
    if host.editor.is_some() {
        let occasion = if for_single_step { "single-step mode: " } else { "" };
        terminal::note(&format!("{occasion}Enter steps, `help` lists the commands, `quit` leaves\n"));
    }
    Console::new(session, host, for_single_step).show_position();
    loop {
        host.flush();
        if let Some(error) = host.write_error.take() {
            return Err(error.into());
        }
        interrupt::reset();
        let Some(line) = host.read_line("(toyvm) ") else { continue };
        let line = String::from_utf8_lossy(&line);
        if let Some(editor) = &mut host.editor {
            _ = editor.add_history_entry(line.trim());
        }
        let verdict = match line.trim_start_matches('\u{feff}').trim() {
            _ if line.is_empty() => Verdict::Quit,
            command => Console::new(session, host, for_single_step).tracing(traces).execute(command),
        };
        if verdict != Verdict::Stay || session.outcome().is_some() {
            host.release_output();
        }
        if verdict != Verdict::Stay {
            host.flush();
            return Ok(verdict);
        }
    }
}

/// What a run is started from, and `restart` starts it from again.
struct Start<'a> {
    args: &'a RunArgs,
    input: Option<Vec<u8>>,
    dumps: Vec<RangeInclusive<u32>>,
}

impl Start<'_> {
    fn again(&mut self, present: &Program, input: Option<&str>) -> Result<(Program, Run), Failure> {
        let source = &self.args.source;
        let choice = ChoiceArgs { isa: Some(present.isa()), program: source.choice.program.clone() };
        // A pipe can be read only once.
        let program = if source.path().is_some_and(files::is_stream) {
            present.clone()
        } else {
            source.read()?.program(&choice)?
        };
        let input = input.map(|text| text.as_bytes().to_vec()).or_else(|| self.input.clone());
        let Setup { run, dumps } = Setup::with_input(self.args, &program, input.as_deref())?;
        (self.input, self.dumps) = (input, dumps);
        Ok((program, run))
    }
}

pub(crate) struct Terminal<'a> {
    /// There is none in a plain run's single-step mode.
    start: Option<Start<'a>>,
    characters: Characters,
    /// There is one if a person is typing.
    editor: Option<DefaultEditor>,
    reader: Reader,
    /// In a plain run, standard output belongs to the program, so answers go to standard error.
    for_single_step: bool,
    traces: bool,
    unwritten: String,
    is_mid_line: bool,
    write_error: Option<io::Error>,
}

impl Terminal<'_> {
    fn new(for_single_step: bool) -> Self {
        let config = Config::builder().behavior(Behavior::PreferTerm).build();
        Terminal {
            start: None,
            characters: Characters::default(),
            editor: io::stdin().is_terminal().then(|| DefaultEditor::with_config(config).ok()).flatten(),
            reader: Reader::default(),
            for_single_step,
            traces: false,
            unwritten: String::new(),
            is_mid_line: false,
            write_error: None,
        }
    }

    pub(crate) fn for_single_step() -> Self {
        Terminal::new(true)
    }

    /// A line with its end, nothing at the end of input, or `None` after Ctrl-C at a terminal.
    fn read_line(&mut self, prompt: &str) -> Option<Vec<u8>> {
        let Some(editor) = &mut self.editor else { return Some(self.reader.next(Portion::Line).unwrap_or_default()) };
        loop {
            match editor.readline(prompt) {
                Ok(line) => return Some((line + "\n").into_bytes()),
                Err(ReadlineError::Interrupted) => return None,
                Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                    terminal::warning("the terminal sent a key that is not UTF-8; type the line again without it");
                }
                Err(_) => return Some(Vec::new()),
            }
        }
    }

    fn show_output(&mut self, bytes: &[u8], is_raw: bool) {
        if bytes.is_empty() {
            return;
        }
        self.flush();
        let text: String = String::from_utf8_lossy(bytes).split('\n').map(printable).collect::<Vec<_>>().join("\n");
        // The debugger's own lines share the screen, so a program must not be able to move its cursor.
        let written =
            terminal::write_bytes(if io::stdout().is_terminal() && !is_raw { text.as_bytes() } else { bytes });
        self.write_error = self.write_error.take().or(written.err());
        self.is_mid_line = !bytes.ends_with(b"\n");
    }

    /// Shows the start of a character that is still held back. A plain run that goes on may yet complete it.
    fn release_output(&mut self) {
        let rest = self.characters.rest();
        self.show_output(&rest, self.for_single_step);
        if !rest.is_empty() && !self.for_single_step {
            self.end_program_line();
        }
    }

    fn end_program_line(&mut self) {
        if std::mem::take(&mut self.is_mid_line) {
            self.unwritten.push('\n');
        }
    }

    fn flush(&mut self) {
        let text = std::mem::take(&mut self.unwritten);
        let written = if self.for_single_step { terminal::try_note(&text) } else { terminal::write(&text) };
        self.write_error = self.write_error.take().or(written.err());
    }
}

impl Host for Terminal<'_> {
    fn output(&mut self, bytes: &[u8]) {
        let whole = self.characters.complete(bytes);
        self.show_output(&whole, false);
    }

    fn reload(&mut self, present: &Program, input: Option<&str>) -> Result<(Program, Run), String> {
        let start =
            self.start.as_mut().ok_or("this is a plain run; under `toyvm debug`, a program can be restarted")?;
        let started = start.again(present, input).map_err(|failure| match failure {
            Failure::Usage(message) => printable(&message),
            _ => "the file has errors; mend them, and `restart` again".to_owned(),
        })?;
        self.release_output();
        Ok(started)
    }

    fn input(&mut self, io: &mut Io) -> bool {
        self.end_program_line();
        self.flush();
        let prompt = input::prompt(io);
        // Ending the input cannot be undone, and gains nothing where a person is asked for a number.
        let may_end = self.editor.is_none() || io.wanted().is_none();
        self.read_line(&prompt).filter(|line| may_end || !line.is_empty()).map(|line| input::feed(io, &line)).is_some()
    }

    fn say(&mut self, line: &str) {
        self.end_program_line();
        self.unwritten.extend([line, "\n"]);
        if self.unwritten.len() > 1 << 13 {
            self.flush();
        }
    }

    fn should_stop(&mut self) -> bool {
        interrupt::is_pressed() || self.write_error.is_some()
    }
}
