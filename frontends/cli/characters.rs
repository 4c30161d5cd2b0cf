//! A program's output in whole characters, for where other text comes between its bytes.

/// Holds back the start of a UTF-8 character until the rest of it is written.
#[derive(Default)]
pub(crate) struct Characters {
    begun: Vec<u8>,
}

impl Characters {
    /// What can be shown, now that these bytes have followed.
    pub(crate) fn complete(&mut self, bytes: &[u8]) -> Vec<u8> {
        let mut whole = self.rest();
        whole.extend_from_slice(bytes);
        let is_begun = |&start: &usize| {
            str::from_utf8(&whole[start..]).is_err_and(|error| error.valid_up_to() == 0 && error.error_len().is_none())
        };
        let cut = (whole.len().saturating_sub(3)..whole.len()).find(is_begun).unwrap_or(whole.len());
        self.begun = whole.split_off(cut);
        whole
    }

    /// What is held back, when no more will follow.
    pub(crate) fn rest(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.begun)
    }
}
