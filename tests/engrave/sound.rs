//! What MuseScore 3 plays. The stand-in for MuseScore 4 writes no sound.

use std::f64::consts::TAU;

use fjs::{EngravingFormat, EngravingOptions};

use crate::real::{engrave_with, printable, programs};

const SAMPLES_PER_SECOND: f64 = 44100.0;

fn played(music: &str, format: EngravingFormat) -> Vec<u8> {
    let mut options = EngravingOptions::default();
    options.format = format;
    engrave_with(&programs()[0], &[&printable(music)], &options).remove(0).files.remove(0)
}

/// The left channel of a WAV with two channels of 16 bits.
fn samples(wav: &[u8]) -> Vec<f64> {
    assert_eq!(u32::from_le_bytes(wav[4..8].try_into().unwrap()) as usize, wav.len() - 8);
    let data = wav.windows(4).position(|name| name == b"data").unwrap() + 8;
    wav[data..]
        .chunks_exact(4)
        .map(|frame| i16::from_le_bytes([frame[0], frame[1]]).into())
        .collect()
}

/// The strongest frequency within 50 cents of `hertz`, in cents above that.
fn cents_above(samples: &[f64], hertz: f64) -> f64 {
    let strength = |cents: f64| {
        let step = TAU * hertz * (cents / 1200.0).exp2() / SAMPLES_PER_SECOND;
        let sum = samples.iter().enumerate().fold([0.0, 0.0], |[x, y], (index, sample)| {
            let windowed = sample * (1.0 - (TAU * index as f64 / samples.len() as f64).cos());
            let (sine, cosine) = (step * index as f64).sin_cos();
            [x + windowed * cosine, y + windowed * sine]
        });
        sum[0].hypot(sum[1])
    };
    let best = |centre: f64, step: f64| {
        let tried = (-25..=25).map(|count| centre + f64::from(count) * step);
        tried.map(|cents| (cents, strength(cents))).max_by(|a, b| a.1.total_cmp(&b.1)).unwrap().0
    };
    best(best(0.0, 2.0), 0.1)
}

#[test]
#[ignore = "needs MuseScore 3, named by FJS_MUSESCORE3"]
fn a_held_seventh_sounds_within_a_cent() {
    // A sampled instrument has a tuning of its own, so 7/4 is measured against the same key played
    // in equal temperament. With 1/1 on B3, that key is A4, which 440 Hz leaves untuned.
    let wav = played("{1/1 = B} @ A4=4'16/9 | r=4 | A4=4'7/4", EngravingFormat::Wav);
    let sound = samples(&wav);
    let held = |second: f64| {
        &sound[(second * SAMPLES_PER_SECOND) as usize..][..SAMPLES_PER_SECOND as usize]
    };
    let seventh = 440.0 * 9.0 / 16.0 * 7.0 / 4.0;
    let (own_error, error) = (cents_above(held(0.3), 440.0), cents_above(held(4.3), seventh));
    assert!(
        own_error.abs() < 5.0 && (error - own_error).abs() < 1.0,
        "7/4 is {error} cents off, and A4 {own_error}"
    );
}

#[test]
#[ignore = "needs MuseScore 3, named by FJS_MUSESCORE3"]
fn each_kind_of_sound_is_written_and_known_again() {
    let kinds: [(_, &[u8]); 3] = [
        (EngravingFormat::Mp3, b"\xff"),
        (EngravingFormat::Ogg, b"OggS"),
        (EngravingFormat::Flac, b"fLaC"),
    ];
    for (format, start) in kinds {
        let file = played("{1/1 = C} @ E4=4'5/4", format);
        assert!(
            file.starts_with(start) && file.len() > 5000 && fjs::is_written_by_fjs(&file),
            "{format:?}"
        );
    }
}
