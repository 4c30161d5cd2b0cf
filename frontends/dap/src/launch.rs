//! From the arguments of `launch` to a session.

use crate::client::{Client, without_nulls};
use crate::protocol::Answer;
use serde::Deserialize;
use serde_json::Value;
use toyvm_asm::{Assembly, Choice, Diagnostics, Includes, Refusal, Source, printable, quoted};
use toyvm_debug::Session;
use toyvm_isa::{Io, Isa, Limits, Run};
use toyvm_lab::input_for_table;

/// An editor shows lines far more slowly than a program writes them, and would hear of a pause only after the last.
const MOST_OUTPUT: u64 = 256 << 10;

#[derive(Clone, Default, Deserialize)]
#[serde(rename_all = "camelCase", default)]
pub(crate) struct Launch {
    program: String,
    pub(crate) input: Option<String>,
    isa: Option<String>,
    program_name: Option<String>,
    pub(crate) stop_on_entry: bool,
    pub(crate) no_debug: bool,
    /// Whether the client asks for input in a box of its own.
    pub(crate) prompt: bool,
}

impl Launch {
    pub(crate) fn parse(arguments: &Value) -> Answer<Self> {
        let launch = Launch::deserialize(without_nulls(arguments.clone()));
        let texts = "`program`, `input`, `isa` and `programName` are texts in quotes";
        match launch.map_err(|error| format!("the configuration is wrong: {error}; {texts}"))? {
            launch if launch.program.is_empty() => Err("the configuration needs `program`, the file to run".into()),
            launch => Ok(launch),
        }
    }

    /// Reads and assembles the file, and shows its errors and warnings.
    pub(crate) fn load(
        &self,
        machines: &[&'static dyn Isa],
        files: &dyn Includes,
        client: &mut Client,
    ) -> Answer<(Assembly, Session)> {
        let bytes = files.read(&self.program).map_err(|reason| {
            let (path, cause) = (printable(&self.program), reason.lines().next().unwrap_or_default());
            format!("cannot read {path}: {cause}; save the file, or correct `program` in the configuration")
        })?;
        let isa = self.isa.as_deref().map(|name| machine_named(machines, name)).transpose()?;
        let choice = Choice { isa, program: self.program_name.as_deref() };
        let opened = toyvm_asm::open(machines, &self.program, &bytes, choice);
        let assembly = match opened.and_then(|document| document.assemble_with(files).map_err(Refusal::Unclear)) {
            Ok(assembly) => assembly,
            Err(Refusal::Unclear(question)) => return Err(in_terms_of_launch(&question)),
            Err(Refusal::Unusable { source, diagnostics, .. }) => return Err(refuse(client, &source, &diagnostics)),
        };
        let program = assembly.program().ok_or_else(|| refuse(client, assembly.source(), assembly.diagnostics()))?;
        client.report(&assembly.diagnostics().render(assembly.source()));
        let table = input_for_table(program, self.input.as_deref().unwrap_or_default().as_bytes())?;
        let io = table.as_deref().or(self.input.as_deref()).map_or_else(|| Io::open(true), Io::with_input);
        let mut limits = Limits::default();
        limits.output = MOST_OUTPUT;
        let session = Session::new(program.clone(), Run::new(program.isa(), program.image(), io, limits));
        Ok((assembly, session))
    }
}

fn machine_named(machines: &[&'static dyn Isa], name: &str) -> Answer<&'static dyn Isa> {
    toyvm_asm::machine_named(machines, name).ok_or_else(|| {
        let names: Vec<&str> = machines.iter().map(|isa| isa.description().name).collect();
        format!("there is no machine {}; `isa` is one of {}", quoted(name), names.join(", "))
    })
}

/// The assembler's questions name the options of the command line.
fn in_terms_of_launch(question: &str) -> String {
    question.replace("with --program", "with `programName`").replace("with --isa", "with `isa`:")
}

/// Shows all diagnostics, and words the first error for a dialog.
fn refuse(client: &mut Client, source: &Source, diagnostics: &Diagnostics) -> String {
    client.report(&diagnostics.render(source));
    // A client stops listening once it hears that a launch has failed.
    client.send_events();
    let name = printable(crate::sources::file_name(source.name()));
    let first = diagnostics.first_error().map(|error| {
        let (place, hint) = (source.describe_line(error.span.start()), error.hint.replace('\n', "; "));
        format!("{place}: {}; {}", printable(&error.message), printable(&hint))
    });
    format!("{name} cannot run yet. On {}", first.unwrap_or_default())
}
