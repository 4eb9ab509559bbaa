//! The `fjs` command.

fn main() {}
