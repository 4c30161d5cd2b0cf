//! Requests in a form that survives mutation, as the syntax of JSON does not.

use super::parts::Parts;
use serde_json::{Value, json};
use toyvm_asm::Includes;

const MOST_REQUESTS: usize = 24;
const MOST_DEPTH: usize = 6;

/// The lines of the first part. Each is a request's name and its settings, apart by `|`.
pub(super) fn requests(parts: &Parts) -> Vec<(String, String)> {
    let split = |line: &str| line.split_once('|').map_or((line.into(), "".into()), |(a, b)| (a.into(), b.into()));
    String::from_utf8_lossy(parts.first().1).lines().take(MOST_REQUESTS).map(split).collect()
}

/// Applies settings such as `drafts.0.text=@a.hmmm`. A value is a part after `@`, or JSON, or else a text.
pub(super) fn with_settings(mut request: Value, settings: &str, parts: &Parts) -> Value {
    for (path, written) in settings.split('|').filter_map(|setting| setting.split_once('=')) {
        let place = path.splitn(MOST_DEPTH, '.').fold(&mut request, child);
        *place = match written.strip_prefix('@').and_then(|name| parts.read(name).ok()) {
            Some(part) => String::from_utf8_lossy(&part).into(),
            None => serde_json::from_str(written).unwrap_or_else(|_| written.into()),
        };
    }
    request
}

fn child<'a>(parent: &'a mut Value, key: &str) -> &'a mut Value {
    if let Ok(index) = key.parse::<usize>() {
        let mut items = parent.as_array_mut().map(std::mem::take).unwrap_or_default();
        let index = index.min(items.len());
        items.resize(items.len().max(index + 1), Value::Null);
        *parent = items.into();
        return &mut parent[index];
    }
    if !parent.is_object() {
        *parent = json!({});
    }
    &mut parent[key]
}
