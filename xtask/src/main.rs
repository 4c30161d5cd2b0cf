//! Builds what is handed to users.
fn main() {}
