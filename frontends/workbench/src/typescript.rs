//! The requests and views as the page's type checker needs them.

use crate::course::Doc;
use crate::refusal::Answer;
use crate::{Workbench, routes};
use std::collections::BTreeMap;
use ts_rs::{Config, TS, TypeVisitor};

const HEADING: &str = "// Generated from frontends/workbench by `TOYVM_BLESS=1 cargo test --test docs`. Do not edit.";

pub(crate) struct Declarations {
    config: Config,
    routes: String,
    types: BTreeMap<String, String>,
}

impl Declarations {
    pub(crate) fn route<In: TS + 'static, Out: TS + 'static>(
        &mut self,
        name: &str,
        _: fn(&Workbench, In) -> Answer<Out>,
    ) {
        let (request, response) = (self.name::<In>(), self.name::<Out>());
        self.routes += &format!("  {name}: {{ request: {request}, response: {response} }},\n");
    }

    fn name<T: TS + 'static>(&mut self) -> String {
        self.visit::<T>();
        T::visit_generics(self);
        T::name(&self.config)
    }
}

impl TypeVisitor for Declarations {
    fn visit<T: TS + 'static + ?Sized>(&mut self) {
        // Only the types that are declared here have a path.
        if T::output_path().is_some() && !self.types.contains_key(&T::ident(&self.config)) {
            let declaration = format!("{}export {}", T::docs().unwrap_or_default(), T::decl(&self.config));
            self.types.insert(T::ident(&self.config), declaration);
            T::visit_dependencies(self);
        }
    }
}

/// The text of the page's `types.d.ts`.
pub fn typescript() -> String {
    let config = Config::new().with_large_int("number");
    let mut all = Declarations { config, routes: String::new(), types: BTreeMap::new() };
    routes::declare(&mut all);
    let open = format!("  [open: `open/${{string}}`]: {{ request: Blob, response: {} }},", all.name::<Vec<Doc>>());
    let types = all.types.into_values().collect::<Vec<_>>().join("\n\n");
    let text = format!("{HEADING}\n\nexport type Requests = {{\n{}{open}\n}};\n\n{types}", all.routes);
    text.lines().flat_map(|line| [line.trim_end(), "\n"]).collect()
}
