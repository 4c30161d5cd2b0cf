//! Carries the workbench's requests from a worker in the browser. `cargo xtask site` builds it.

use std::time::Duration;
use wasm_bindgen::prelude::wasm_bindgen;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = performance)]
    fn now() -> f64;
}

/// The workbench, with its runs.
#[wasm_bindgen]
pub struct Workbench(toyvm_workbench::Workbench);

/// What HTTP would carry.
#[wasm_bindgen(getter_with_clone)]
pub struct Answer {
    /// 200, or the status of a refusal.
    pub status: u16,
    /// JSON, or the refusal's words.
    pub text: String,
}

#[wasm_bindgen]
impl Workbench {
    /// `seed` keeps the ids of its runs apart from those of an earlier worker.
    #[wasm_bindgen(constructor)]
    pub fn new(seed: u64) -> Self {
        let clock = || Duration::from_secs_f64(now() / 1000.0);
        Workbench(toyvm_workbench::Workbench::new(toyvm_builtin::library(), clock, seed))
    }

    /// Answers the request whose path would be `api/` and then `route`.
    pub fn answer(&self, route: &str, body: &[u8]) -> Answer {
        match self.0.answer(route, body) {
            Ok(text) => Answer { status: 200, text },
            Err(refusal) => Answer { status: refusal.status, text: refusal.message },
        }
    }
}
