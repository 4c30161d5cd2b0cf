//! How the cases have fared so far.

#[derive(Default)]
pub(super) struct Tally {
    pub(super) passed: u64,
    pub(super) failed: u64,
    pub(super) worst_code: u8,
}
