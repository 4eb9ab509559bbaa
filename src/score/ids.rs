//! The numbers by which the model refers to its notes, texts and staves.

/// An index into a part's notes. They are stored bar by bar, with the notes of a chord together.
pub(crate) type NoteId = usize;
/// An index into a score's texts.
pub(crate) type TextId = usize;
/// The number of a staff in its part, from 1.
pub(crate) type Staff = u16;
