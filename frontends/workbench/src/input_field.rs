//! An input as the page's field holds it.

pub(crate) fn on_one_line(text: &str) -> String {
    text.trim().lines().collect::<Vec<_>>().join("  ")
}
