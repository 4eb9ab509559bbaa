//! Evidence that converting a score keeps its pitches and touches nothing else.

mod naive;
mod xml;
