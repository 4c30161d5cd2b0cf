//! The life cycle, and which request goes where.

use crate::client::Client;
use crate::console::{Reply, continued};
use crate::debuggee::{Debuggee, Phase};
use crate::inbox::Request;
use crate::launch::Launch;
use crate::memory::address_of;
use crate::protocol::{Answer, THREAD};
use crate::sources::{Identity, Origin, Sources};
use crate::stops::{Group, Spot, Stops, Wish};
use emmy_dap_types::events::{Event, InvalidatedEventBody};
use emmy_dap_types::requests::{Command, EvaluateArguments, InitializeArguments, PathFormat};
use emmy_dap_types::responses::{self as body, ResponseBody as Body};
use emmy_dap_types::types::{Breakpoint, Capabilities, EvaluateArgumentsContext, InvalidatedAreas, Thread};
use serde::Deserialize;
use serde_json::{Value, json};
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use toyvm_asm::{Includes, printable, quoted};
use toyvm_debug::Motion;
use toyvm_isa::Isa;

/// The request that answers a question for input with a line of `text`, or without one ends the input.
const INPUT: &str = "toyvm/input";
const BUG: &str = "this is a bug in toyvm; please report it";

pub(crate) struct Adapter<'a> {
    machines: &'a [&'static dyn Isa],
    files: &'a dyn Includes,
    client: Client<'a>,
    /// Known after `initialize`.
    origin: Option<Origin>,
    is_configured: bool,
    is_disconnected: bool,
    stops: Stops,
    debuggee: Option<Debuggee>,
}

/// The program, as long as its session lasts.
fn live(debuggee: &mut Option<Debuggee>) -> Answer<&mut Debuggee> {
    match debuggee {
        None => Err("no program is loaded; `launch` must come first".into()),
        Some(Debuggee { phase: Phase::Ended, .. }) => Err("the program has ended; start it again".into()),
        Some(debuggee) => Ok(debuggee),
    }
}

/// The same, if it stands still. The message is the protocol's own.
fn still(debuggee: &mut Option<Debuggee>) -> Answer<&mut Debuggee> {
    Some(live(debuggee)?).filter(|it| !matches!(it.phase, Phase::Moving(_))).ok_or_else(|| "notStopped".into())
}

fn check_thread(id: i64) -> Answer<()> {
    if id == THREAD { Ok(()) } else { Err(format!("there is no thread {id}; the machine is thread {THREAD}")) }
}

impl<'a> Adapter<'a> {
    pub(crate) fn new(machines: &'a [&'static dyn Isa], files: &'a dyn Includes, client: Client<'a>) -> Self {
        let (stops, is_configured, is_disconnected) = (Stops::default(), false, false);
        Adapter { machines, files, client, origin: None, is_configured, is_disconnected, stops, debuggee: None }
    }

    pub(crate) fn serve(mut self) -> io::Result<()> {
        while let Some(request) = self.client.inbox.next()? {
            // A bug should cost one answer, and not the session.
            let answer = catch_unwind(AssertUnwindSafe(|| self.answer(&request))).unwrap_or_else(|_| Err(BUG.into()));
            self.client.respond(&request, answer);
            self.client.send_events();
            if self.is_disconnected {
                break;
            }
            self.travel();
            if self.client.failure.is_some() {
                break;
            }
        }
        self.client.failure.map_or(Ok(()), Err)
    }

    /// Lets the program move, if it should, until it stops or there is a request.
    fn travel(&mut self) {
        let Adapter { debuggee: Some(debuggee), stops, client, .. } = self else { return };
        if catch_unwind(AssertUnwindSafe(|| debuggee.travel(stops, client))).is_err() {
            client.say(BUG);
            debuggee.pause(client);
        }
        client.send_events();
    }

    fn answer(&mut self, request: &Request) -> Answer<Option<Body>> {
        let (name, arguments) = (request.command.as_str(), request.arguments.as_ref()?);
        if self.origin.is_none() && !matches!(name, "initialize" | "disconnect") {
            return Err("`initialize` must come first".into());
        }
        match name {
            "launch" if self.debuggee.is_some() => return Err("a program is loaded; `restart` loads it anew".into()),
            "launch" => self.load(Launch::parse(arguments)?)?,
            "restart" => self.restart(&arguments["arguments"], None)?,
            INPUT => self.take_input(&arguments["text"])?,
            _ => {
                let command = Command::deserialize(json!({"command": name, "arguments": arguments}));
                return self.answer_command(
                    command.map_err(|error| match error.to_string() {
                        cause if cause.starts_with(&format!("unknown variant `{name}`")) => unsupported(name),
                        cause => format!("the arguments of `{name}` are wrong: {cause}"),
                    })?,
                    name,
                );
            }
        }
        Ok(None)
    }

    fn answer_command(&mut self, command: Command, name: &str) -> Answer<Option<Body>> {
        match command {
            Command::Initialize(asked) => return self.initialize(asked).map(|it| Some(Body::Initialize(it))),
            Command::ConfigurationDone => {
                self.is_configured = true;
                self.begin_if_ready();
            }
            Command::Disconnect(_) => self.is_disconnected = true,
            Command::Terminate(_) => match &mut self.debuggee {
                Some(debuggee) => debuggee.terminate(&mut self.client),
                None => self.client.tell(Event::Terminated(None)),
            },
            Command::Pause(asked) => {
                check_thread(asked.thread_id)?;
                live(&mut self.debuggee)?.pause(&mut self.client);
            }
            Command::Continue(asked) => {
                self.go(asked.thread_id, |_| Motion::Run)?;
                return Ok(Some(Body::Continue(body::ContinueResponse { all_threads_continued: Some(true) })));
            }
            Command::Next(asked) => self.go(asked.thread_id, |it| it.step_over(asked.granularity))?,
            Command::StepIn(asked) => self.go(asked.thread_id, |_| Motion::Steps(1))?,
            Command::StepOut(asked) => self.go(asked.thread_id, Debuggee::step_out)?,
            Command::StepBack(asked) => self.go(asked.thread_id, |_| Motion::Back(1))?,
            Command::ReverseContinue(asked) => self.go(asked.thread_id, |_| Motion::Reverse)?,
            command => return self.answer_about_stops(command, name).map(Some),
        }
        Ok(None)
    }

    fn answer_about_stops(&mut self, command: Command, name: &str) -> Answer<Body> {
        let wish = |command: String, condition, count| Ok(Wish { spot: Spot::Command(command), condition, count });
        Ok(match command {
            Command::SetBreakpoints(asked) => {
                let identity = Identity::of(&asked.source, self.files).ok_or("the source needs a `path`")?;
                let wishes = asked.breakpoints.into_iter().flatten();
                let wishes = wishes
                    .map(|it| Ok(Wish { spot: Spot::Line(it.line), condition: it.condition, count: it.hit_condition }));
                let breakpoints = self.set_stops(Group::Lines(identity), wishes)?;
                Body::SetBreakpoints(body::SetBreakpointsResponse { breakpoints })
            }
            Command::SetFunctionBreakpoints(asked) => {
                let wishes = asked.breakpoints.into_iter();
                let wishes = wishes.map(|it| wish(format!("break {}", it.name), it.condition, it.hit_condition));
                let breakpoints = self.set_stops(Group::Functions, wishes)?;
                Body::SetFunctionBreakpoints(body::SetFunctionBreakpointsResponse { breakpoints })
            }
            Command::SetInstructionBreakpoints(asked) => {
                let wishes = asked.breakpoints.into_iter().map(|it| {
                    let address = address_of(&it.instruction_reference, it.offset)?;
                    wish(format!("break {address}"), it.condition, it.hit_condition)
                });
                let breakpoints = self.set_stops(Group::Instructions, wishes)?;
                Body::SetInstructionBreakpoints(body::SetInstructionBreakpointsResponse { breakpoints })
            }
            Command::SetDataBreakpoints(asked) => {
                let wishes = asked.breakpoints.into_iter();
                let wishes = wishes.map(|it| wish(format!("watch {}", it.data_id), it.condition, it.hit_condition));
                let breakpoints = self.set_stops(Group::Data, wishes)?;
                Body::SetDataBreakpoints(body::SetDataBreakpointsResponse { breakpoints })
            }
            // There are no filters, since a run cannot go on past a fault.
            Command::SetExceptionBreakpoints(_) => Body::SetExceptionBreakpoints(Default::default()),
            command => self.answer_about_state(command, name)?,
        })
    }

    fn answer_about_state(&mut self, command: Command, name: &str) -> Answer<Body> {
        let debuggee = &mut self.debuggee;
        Ok(match command {
            Command::Threads => {
                let title = debuggee.as_ref().map_or("toyvm", |it| it.session.program().description().title);
                Body::Threads(body::ThreadsResponse { threads: vec![Thread { id: THREAD, name: title.into() }] })
            }
            Command::StackTrace(asked) => {
                check_thread(asked.thread_id)?;
                Body::StackTrace(still(debuggee)?.stack_trace(asked, &mut self.client)?)
            }
            Command::ExceptionInfo(_) => Body::ExceptionInfo(still(debuggee)?.exception_info()?),
            Command::Scopes(_) => Body::Scopes(body::ScopesResponse { scopes: still(debuggee)?.scopes() }),
            Command::Variables(asked) => {
                Body::Variables(body::VariablesResponse { variables: still(debuggee)?.variables(asked)? })
            }
            Command::DataBreakpointInfo(asked) => Body::DataBreakpointInfo(live(debuggee)?.data_breakpoint_info(asked)),
            Command::Evaluate(asked) => Body::Evaluate(self.evaluate(asked)?),
            Command::ReadMemory(asked) => Body::ReadMemory(still(debuggee)?.read_memory(asked)?),
            Command::Disassemble(asked) => {
                Body::Disassemble(body::DisassembleResponse { instructions: live(debuggee)?.disassemble(asked)? })
            }
            Command::Source(asked) => {
                let reference =
                    asked.source.and_then(|it| it.source_reference).map_or(asked.source_reference, i64::from);
                Body::Source(body::SourceResponse {
                    content: live(debuggee)?.sources.content(reference)?,
                    mime_type: None,
                })
            }
            Command::SetVariable(asked) => {
                let place = still(debuggee)?.place_called(Some(asked.variables_reference), &asked.name)?;
                let value = self.change(|it| it.assign(place, &asked.value, asked.format))?;
                Body::SetVariable(body::SetVariableResponse { value, ..Default::default() })
            }
            Command::SetExpression(asked) => {
                let place = still(debuggee)?.place_called(None, &asked.expression)?;
                let value = self.change(|it| it.assign(place, &asked.value, asked.format))?;
                Body::SetExpression(body::SetExpressionResponse { value, ..Default::default() })
            }
            Command::WriteMemory(asked) => Body::WriteMemory(self.change(|it| it.write_memory(asked))?),
            _ => return Err(unsupported(name)),
        })
    }

    fn initialize(&mut self, asked: InitializeArguments) -> Answer<Capabilities> {
        if self.origin.is_some() {
            return Err("the adapter is initialized already".into());
        }
        if !matches!(asked.path_format, None | Some(PathFormat::Path)) {
            return Err("files are named by their paths here; set `pathFormat` to `path`".into());
        }
        let first = |starts_at_1: Option<bool>| i64::from(starts_at_1.unwrap_or(true));
        self.origin = Some(Origin { line: first(asked.lines_start_at1), column: first(asked.columns_start_at1) });
        self.client.takes_invalidated_events = asked.supports_invalidated_event == Some(true);
        self.client.tell(Event::Initialized);
        Ok(capabilities())
    }

    /// If the file has errors, the program that was loaded before stays.
    fn load(&mut self, launch: Launch) -> Answer<()> {
        let origin = self.origin.ok_or(BUG)?;
        let (assembly, session) = launch.load(self.machines, self.files, &mut self.client)?;
        let sources = Sources::new(&assembly, session.program(), self.files, origin);
        if let Some(mut old) = self.debuggee.take() {
            old.enter(Phase::Ended, &mut self.client);
            self.client.tell(continued());
        }
        self.stops.move_to(self.debuggee.insert(Debuggee::new(launch, session, sources)), &mut self.client);
        self.begin_if_ready();
        Ok(())
    }

    fn restart(&mut self, arguments: &Value, input: Option<String>) -> Answer<()> {
        let present = &self.debuggee.as_ref().ok_or("there is nothing to restart; `launch` must come first")?.launch;
        let mut launch = if arguments["program"].is_null() { present.clone() } else { Launch::parse(arguments)? };
        launch.input = input.or(launch.input);
        self.load(launch)
    }

    fn begin_if_ready(&mut self) {
        if let Some(debuggee @ Debuggee { phase: Phase::Loaded, .. }) = &mut self.debuggee
            && self.is_configured
        {
            debuggee.begin(&self.stops, &mut self.client);
        }
    }

    fn go(&mut self, thread: i64, motion: impl FnOnce(&Debuggee) -> Motion) -> Answer<()> {
        check_thread(thread)?;
        let debuggee = still(&mut self.debuggee)?;
        if !self.is_configured {
            return Err("`configurationDone` must come first".into());
        }
        debuggee.set_out(motion(debuggee), false, &mut self.client);
        Ok(())
    }

    fn set_stops(&mut self, group: Group, wishes: impl Iterator<Item = Answer<Wish>>) -> Answer<Vec<Breakpoint>> {
        self.stops.replace(group, wishes.collect::<Answer<_>>()?, self.debuggee.as_mut())
    }

    fn change<T>(&mut self, work: impl FnOnce(&mut Debuggee) -> Answer<T>) -> Answer<T> {
        let result = work(still(&mut self.debuggee)?)?;
        self.note_change();
        Ok(result)
    }

    /// A cell may be shown in several places.
    fn note_change(&mut self) {
        self.stops.forget_hits();
        if self.client.takes_invalidated_events {
            let areas = Some(vec![InvalidatedAreas::Variables]);
            self.client.tell(Event::Invalidated(InvalidatedEventBody { areas, ..Default::default() }));
        }
    }

    fn evaluate(&mut self, asked: EvaluateArguments) -> Answer<body::EvaluateResponse> {
        if !matches!(asked.context, Some(EvaluateArgumentsContext::Repl)) {
            return still(&mut self.debuggee)?.evaluate(&asked.expression, asked.format);
        }
        let result = match live(&mut self.debuggee)?.execute(&asked.expression, &mut self.stops, &mut self.client)? {
            Reply::Text(text) => text,
            Reply::Changed(text) => {
                self.note_change();
                text
            }
            Reply::Restart(input) => self.restart(&Value::Null, input).map(|()| "restarted".to_owned())?,
        };
        Ok(body::EvaluateResponse { result, ..Default::default() })
    }

    fn take_input(&mut self, text: &Value) -> Answer<()> {
        let line = Option::<&str>::deserialize(text).map_err(|_| "`text` must be a string")?;
        live(&mut self.debuggee)?.feed(line, &mut self.client)?;
        self.client.say(&line.map_or_else(|| "end of input".into(), |line| format!("input: {}", printable(line))));
        Ok(())
    }
}

fn unsupported(name: &str) -> String {
    format!("toyvm does not know the request {}", quoted(name))
}

fn capabilities() -> Capabilities {
    let yes = Some(true);
    Capabilities {
        supports_conditional_breakpoints: yes,
        supports_configuration_done_request: yes,
        supports_data_breakpoints: yes,
        supports_delayed_stack_trace_loading: yes,
        supports_disassemble_request: yes,
        supports_evaluate_for_hovers: yes,
        supports_exception_info_request: yes,
        supports_function_breakpoints: yes,
        supports_hit_conditional_breakpoints: yes,
        supports_instruction_breakpoints: yes,
        supports_read_memory_request: yes,
        supports_restart_request: yes,
        supports_set_expression: yes,
        supports_set_variable: yes,
        supports_step_back: yes,
        supports_stepping_granularity: yes,
        supports_terminate_request: yes,
        supports_value_formatting_options: yes,
        supports_write_memory_request: yes,
        ..Default::default()
    }
}
