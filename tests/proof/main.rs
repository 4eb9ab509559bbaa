//! Evidence that converting a score keeps its pitches and touches nothing else.

mod dice;
mod files;
mod generate;
mod judge;
mod naive;
mod properties;
mod untouched;
mod xml;
