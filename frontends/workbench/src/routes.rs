//! Which request goes where. The one table here gives both the code and the page's types.

use crate::refusal::{Answer, Refusal};
use crate::{Workbench, analysis, catalog, check, editing, lesson, opening, runs, sweep};
use percent_encoding::percent_decode_str;
use serde::Serialize;
use serde::de::DeserializeOwned;

macro_rules! routes {
    ($($name:literal => $work:path,)*) => {
        const NAMES: &[&str] = &[$($name),*];

        fn answer_json(workbench: &Workbench, route: &str, body: &[u8]) -> Answer<String> {
            match route {
                $($name => write(&$work(workbench, read(body)?)?),)*
                _ => Err(Refusal::new(Refusal::NO_SUCH_ROUTE, "There is no such request.")),
            }
        }

        #[cfg(feature = "typescript")]
        pub(crate) fn declare(declarations: &mut crate::typescript::Declarations) {
            $(declarations.route($name, $work);)*
        }
    };
}

routes! {
    "catalog" => catalog::catalog,
    "example" => catalog::example,
    "lesson" => lesson::lesson,
    "analyse" => analysis::analyse,
    "format" => editing::format,
    "complete" => editing::complete,
    "hover" => editing::hover,
    "renumber" => editing::renumber,
    "start" => runs::start,
    "move" => runs::go,
    "why" => runs::why,
    "output" => runs::output,
    "tapes" => runs::tapes,
    "check" => check::check,
    "sweep" => sweep::sweep,
}

impl Workbench {
    /// The routes whose body is JSON. That of the only other one, `open/{isa}/{name}`, is a file.
    pub const JSON_ROUTES: &[&str] = NAMES;

    /// The longest body that is taken.
    pub const MOST_REQUEST_BYTES: usize = 2 << 20;

    /// The answer as JSON. `route` is what follows `api/` in an address, percent-encoded.
    pub fn answer(&self, route: &str, body: &[u8]) -> Result<String, Refusal> {
        if body.len() > Self::MOST_REQUEST_BYTES {
            return Err(Refusal::new(Refusal::TOO_LARGE, "That is more than the workbench takes: 2 MiB."));
        }
        dispatch(self, route, body)
    }
}

fn dispatch(workbench: &Workbench, route: &str, body: &[u8]) -> Answer<String> {
    let (path, query) = route.split_once('?').unwrap_or((route, ""));
    let Some((isa, name)) = path.strip_prefix("open/").and_then(|rest| rest.split_once('/')) else {
        return answer_json(workbench, path, body);
    };
    let decode = |text| {
        percent_decode_str(text).decode_utf8().map_err(|_| Refusal::new(Refusal::MALFORMED, "That name is not UTF-8."))
    };
    let wants_whole = query.split('&').any(|parameter| parameter.split('=').next() == Some("whole"));
    write(&opening::open(workbench, &decode(isa)?, &decode(name)?, body, wants_whole)?)
}

fn read<Request: DeserializeOwned>(body: &[u8]) -> Answer<Request> {
    serde_json::from_slice(body).map_err(|error| {
        let status = if error.is_data() { Refusal::UNPROCESSABLE } else { Refusal::MALFORMED };
        Refusal::new(status, format!("That request cannot be read: {error}."))
    })
}

fn write(response: &impl Serialize) -> Answer<String> {
    serde_json::to_string(response).map_err(|error| Refusal::new(Refusal::INTERNAL, error.to_string()))
}
