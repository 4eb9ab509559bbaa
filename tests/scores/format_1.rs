//! Scores that `fjs` 0.1.0 wrote, in format 1. Every later version must read from each the pitches
//! that are listed beside it. Never rewrite these files: add new ones.

use std::fs;

use crate::*;

#[test]
fn released_scores_keep_their_pitches() {
    let paths = fs::read_dir("tests/fixtures/format-1").unwrap().map(|entry| entry.unwrap().path());
    let scores: Vec<_> = paths.filter(|path| path.extension().unwrap() != "pitches").collect();
    assert!(scores.len() >= 12);
    for path in scores {
        let (file, listed) =
            (fs::read(&path).unwrap(), fs::read_to_string(path.with_extension("pitches")).unwrap());
        let notes = fjs::notes(&file, &Options::default()).unwrap().notes;
        let actual: Vec<_> = notes
            .iter()
            .map(|note| format!("{} {} {:.3}", note.name, note.ratio.as_ref().unwrap(), note.hz))
            .collect();
        assert_eq!(actual, listed.lines().collect::<Vec<_>>(), "{path:?}");
        let again = fjs::convert(&file, &Options::default()).unwrap().bytes;
        assert_eq!(fjs::notes(&again, &Options::default()).unwrap().notes, notes, "{path:?}");
    }
}
