//! Names the file of each part.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

/// In characters, each of which may take four of the 255 bytes that a file's name can have.
const LONGEST_NAME: usize = 40;

/// A path for each part beside that of the score: `song-Violin_I.pdf` for `song.pdf`. The names
/// differ even where case does not count, and none is that of a page, such as `song-2.png`.
pub(super) fn part_paths<'n>(score: &Path, names: impl Iterator<Item = &'n str>) -> Vec<PathBuf> {
    let mut taken: HashSet<String> = HashSet::new();
    let path = |name: &str| {
        let plain = plain_name(name);
        let (mut unique, mut count) = (plain.clone(), 1);
        while !taken.insert(unique.to_lowercase()) {
            count += 1;
            unique = format!("{plain}_{count}");
        }
        let mut file = score.file_stem().unwrap_or_default().to_owned();
        file.push(format!("-{unique}"));
        file.extend(score.extension().into_iter().flat_map(|extension| [".".as_ref(), extension]));
        score.with_file_name(file)
    };
    names.map(path).collect()
}

/// Only letters and digits are safe on every system, so anything else becomes one underscore.
fn plain_name(name: &str) -> String {
    let name = name.replace('♭', "b").replace('♯', " sharp ");
    let words = name.split(|character: char| !character.is_alphanumeric());
    let words: Vec<&str> = words.filter(|word| !word.is_empty()).collect();
    let plain: String = words.join("_").chars().take(LONGEST_NAME).collect();
    match plain.as_str() {
        "" => "Part".to_owned(),
        number if number.chars().all(char::is_numeric) => format!("Part_{number}"),
        _ => plain,
    }
}

#[test]
fn names_are_safe_and_distinct() {
    let names = ["Violin I", "violin  i", "Violin I 2", "../B♭ Clarinet: *?", "2", "", "Flûte"];
    let expected =
        ["Violin_I", "violin_i_2", "Violin_I_2_2", "Bb_Clarinet", "Part_2", "Part", "Flûte"];
    assert_eq!(
        part_paths(Path::new("out/a.fjs.pdf"), names.into_iter()),
        expected.map(|name| PathBuf::from(format!("out/a.fjs-{name}.pdf")))
    );
}
