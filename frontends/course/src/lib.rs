//! What course platforms hand to a teacher, and what they take back.
