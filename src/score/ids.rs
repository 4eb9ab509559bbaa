//! The numbers by which the model refers to its notes, texts and staves.

/// An index into a part's notes, which are in file order.
pub(crate) type NoteId = usize;
/// An index into a score's texts, which are in file order.
pub(crate) type TextId = usize;
/// The number of a staff in its part, from 1.
pub(crate) type Staff = u16;
