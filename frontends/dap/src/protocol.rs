//! What all answers to the client have in common.

/// The body of a response, or the message of an error.
pub(crate) type Answer<T> = Result<T, String>;

/// A machine is the one thread that there is.
pub(crate) const THREAD: i64 = 1;
