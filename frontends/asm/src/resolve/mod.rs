//! Gives every name its value, and every line its address.

pub(crate) mod layout;
pub(crate) mod symbols;
