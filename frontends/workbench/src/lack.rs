//! Why a file gives no program, in the words of the page.

use crate::hints::{for_page, sentence};

pub(crate) struct Lack {
    pub(crate) message: String,
    pub(crate) hint: String,
}

impl Lack {
    pub(crate) fn of(refusal: toyvm_asm::Refusal) -> Self {
        let (message, hint) = match refusal {
            toyvm_asm::Refusal::Unclear(question) => (question, String::new()),
            toyvm_asm::Refusal::Unusable { diagnostics, .. } => {
                diagnostics.first_error().map(|error| (error.message.clone(), error.hint.clone())).unwrap_or_default()
            }
        };
        Lack { message: for_page(&message), hint: for_page(&hint) }
    }

    pub(crate) fn sentence(&self) -> String {
        if self.hint.is_empty() {
            sentence(&self.message)
        } else {
            sentence(&format!("{}; {}", self.message, self.hint))
        }
    }
}
