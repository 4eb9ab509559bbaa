//! Names a ratio in the FJS, as an interval and as a note above 1/1.
//!
//! `cargo run --example name_ratio -- 7/5 D4`

use std::error::Error;
use std::process::ExitCode;

use fjs::{Dialect, Pitch, Ratio};

fn run() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let ratio: Ratio = arguments.next().ok_or("usage: name_ratio RATIO [TONIC]")?.parse()?;
    let tonic: Pitch = arguments.next().as_deref().unwrap_or("C4").parse()?;

    let interval = Dialect::standard().interval(&ratio);
    let pitch = &tonic + &interval;
    println!("{ratio} is {interval}, {:.3} cents", ratio.cents());
    println!("above {tonic} it is {pitch}, \"{}\"", pitch.spoken());
    Ok(())
}

fn main() -> ExitCode {
    if let Err(error) = run() {
        eprintln!("error: {error}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}
