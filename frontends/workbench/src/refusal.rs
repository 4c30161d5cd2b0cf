//! Why a request has no answer.

/// Why a request has no answer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Refusal {
    /// The status that HTTP has for it.
    pub status: u16,
    /// Words for the person at the page.
    pub message: String,
}

pub(crate) type Answer<T> = Result<T, Refusal>;

impl Refusal {
    pub(crate) const MALFORMED: u16 = 400;
    pub(crate) const NO_SUCH_ROUTE: u16 = 404;
    pub(crate) const GONE: u16 = 410;
    pub(crate) const TOO_LARGE: u16 = 413;
    pub(crate) const UNPROCESSABLE: u16 = 422;
    pub(crate) const INTERNAL: u16 = 500;

    pub(crate) fn new(status: u16, message: impl Into<String>) -> Self {
        Refusal { status, message: message.into() }
    }
}

pub(crate) fn refuse(message: impl Into<String>) -> Refusal {
    Refusal::new(Refusal::UNPROCESSABLE, message)
}
