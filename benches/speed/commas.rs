//! Times `fjs commas` on a million numbers, and finds where two dialects first differ.

use std::process::Command;

use crate::measure::typical_times;

const UP_TO: &str = "1000000";

pub(crate) fn run() {
    let (standard, original) = (table("standard"), table("original"));
    println!("\nfjs commas --up-to {UP_TO}: {} primes", standard.lines().count() - 1);
    let [time] = typical_times([&|| drop(table("standard"))]);
    println!("  {:28}{:9.1} ms", "the whole command", time * 1e3);
    let mut rows = standard.lines().zip(original.lines());
    let first_difference =
        rows.find(|(one, other)| !one.split_whitespace().eq(other.split_whitespace()));
    let prime = first_difference.and_then(|(row, _)| row.split_whitespace().next());
    println!("  standard and original first differ at {}", prime.unwrap_or("no prime"));
}

fn table(dialect: &str) -> String {
    let mut command = Command::new(env!("CARGO_BIN_EXE_fjs"));
    let output = command.args(["commas", "--up-to", UP_TO, "--dialect", dialect]).output();
    String::from_utf8(output.expect("fjs").stdout).expect("UTF-8")
}
