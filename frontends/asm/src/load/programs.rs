//! The programs inside a file of another kind, and the choice among them.

use super::traced::Traced;
use crate::source::Region;
use crate::{MAX_FILE_BYTES, Source, Span, nearest, printable};
use toyvm_isa::Isa;

const MOST_OFFERED: usize = 100;

/// A program as the reader of its kind of file found it.
pub(super) struct Found {
    pub(super) isa: &'static dyn Isa,
    pub(super) name: String,
    /// What else `--program` may call it.
    pub(super) aliases: Vec<String>,
    pub(super) body: Body,
    /// Why the formatter must leave it alone.
    pub(super) frozen: Option<&'static str>,
}

pub(super) enum Body {
    InPlace(Span),
    Built(Traced),
}

/// What a file itself says about the program to run.
#[derive(Default)]
pub(super) enum Verdict {
    #[default]
    Silent,
    Listed(usize),
    /// A text that is too empty or mistyped to count among the programs.
    Unlisted(Found),
    /// Why that cannot be told.
    Doubt(String),
}

#[derive(Default)]
pub(super) struct Findings {
    pub(super) programs: Vec<Found>,
    pub(super) verdict: Verdict,
    /// Whether the verdict answers `--program`.
    pub(super) is_asked_for: bool,
}

impl Findings {
    pub(super) fn is_empty(&self) -> bool {
        self.programs.is_empty() && matches!(self.verdict, Verdict::Silent)
    }

    pub(super) fn freeze(&mut self, why: &'static str) {
        let unlisted = if let Verdict::Unlisted(found) = &mut self.verdict { Some(found) } else { None };
        self.programs.iter_mut().chain(unlisted).for_each(|found| found.frozen = Some(why));
    }

    /// Adds programs that stand outside Python, whose choice therefore does not settle the matter.
    pub(super) fn with_blocks(mut self, blocks: Vec<Found>) -> Self {
        if !blocks.is_empty() && !self.is_asked_for {
            self.verdict = Verdict::Silent;
        }
        self.programs.extend(blocks);
        self
    }
}

#[derive(Clone)]
pub(super) struct Embedded {
    pub(super) isa: &'static dyn Isa,
    pub(super) region: Region,
}

pub(super) struct Programs {
    /// Never empty.
    pub(super) all: Vec<Embedded>,
    /// The one to run, or the question to ask.
    pub(super) chosen: Result<Embedded, String>,
}

impl Programs {
    /// Makes the choice, and adds to the source the programs that are not in it as they stand. Fails with a question.
    pub(super) fn settle(findings: Findings, source: &mut Source, wanted: Option<&str>) -> Result<Self, String> {
        let Findings { mut programs, mut verdict, is_asked_for } = findings;
        let offer = offer(&programs, source);
        if let Some(wanted) = wanted.filter(|_| !is_asked_for) {
            verdict = Verdict::Listed(called(&programs, wanted).map_err(|cause| format!("{cause}; {offer}"))?);
        }
        let chosen = match verdict {
            Verdict::Listed(index) if wanted.is_some() => {
                programs = vec![programs.swap_remove(index)];
                Ok(0)
            }
            Verdict::Listed(index) => Ok(index),
            Verdict::Unlisted(found) if wanted.is_some() || programs.is_empty() => {
                programs = vec![found];
                Ok(0)
            }
            Verdict::Unlisted(found) => {
                let chosen = embed(found, source);
                return Ok(Programs::new(chosen, embed_all(programs, source)?));
            }
            Verdict::Doubt(why) if wanted.is_some() || programs.is_empty() => return Err(format!("{why}; {offer}")),
            Verdict::Doubt(why) => Err(format!("{why}; {offer}")),
            Verdict::Silent if programs.len() == 1 => Ok(0),
            Verdict::Silent => Err(format!("there are several programs; {offer}")),
        };
        let all = embed_all(programs, source)?;
        Ok(Programs::new(chosen.map(|index| all[index].clone()), all))
    }

    fn new(chosen: Result<Embedded, String>, mut all: Vec<Embedded>) -> Self {
        // The formatter's edits have to come in order.
        all.sort_by_key(|program| program.region.span);
        Programs { all, chosen }
    }
}

fn called(programs: &[Found], wanted: &str) -> Result<usize, String> {
    let simple = |name: &str| name.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
    let key = simple(wanted);
    let is_it = |found: &Found| found.aliases.iter().chain([&found.name]).any(|name| simple(name) == key);
    if let Some(index) = programs.iter().position(|found| found.name == wanted) {
        return Ok(index);
    }
    match (0..programs.len()).filter(|&index| is_it(&programs[index])).collect::<Vec<_>>()[..] {
        [only] => Ok(only),
        [] => {
            let guess = nearest(wanted, programs.iter().map(|found| found.name.as_str()))
                .map_or_else(String::new, |name| format!(" (did you mean {name}?)"));
            Err(format!("there is no program {}{guess}", printable(wanted)))
        }
        _ => Err(format!("several programs go by {}", printable(wanted))),
    }
}

fn offer(programs: &[Found], source: &Source) -> String {
    if programs.is_empty() {
        return "write the program out as one plain string, and name that with --program".to_owned();
    }
    let describe = |found: &Found| {
        let start = match &found.body {
            Body::InPlace(span) => span.start(),
            Body::Built(traced) => traced.origins.first().map_or(0, |origin| origin.of(0)),
        };
        // A name that was made up needs a place beside it.
        match found.aliases.is_empty() || source.cell_of(start).is_some() {
            true => found.name.clone(),
            false => format!("{} (line {})", found.name, source.line_of(start)),
        }
    };
    let names: Vec<String> = programs.iter().take(MOST_OFFERED).map(describe).collect();
    format!("choose one with --program: {}", printable(&names.join(", ")))
}

fn embed_all(programs: Vec<Found>, source: &mut Source) -> Result<Vec<Embedded>, String> {
    programs.into_iter().map(|found| embed(found, source)).collect()
}

fn embed(found: Found, source: &mut Source) -> Result<Embedded, String> {
    let span = match found.body {
        Body::InPlace(span) => span,
        Body::Built(traced) if source.code().len() - source.text().len() + traced.text.len() > MAX_FILE_BYTES => {
            return Err("together its programs are larger than the limit of 16 MiB; name one with --program".into());
        }
        Body::Built(traced) => source.append(&traced.text, &traced.origins),
    };
    Ok(Embedded { isa: found.isa, region: Region { span, name: Some(found.name), frozen: found.frozen } })
}
