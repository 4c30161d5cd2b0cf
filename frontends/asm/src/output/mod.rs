//! A program in other forms.

pub(crate) mod disassemble;
pub(crate) mod export;
pub(crate) mod parts;
