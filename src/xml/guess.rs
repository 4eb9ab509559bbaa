//! Works out the encoding of a file that is not valid UTF-8.

use std::ops::RangeInclusive;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::Encoding;

/// The detector is slow, and this many bytes of text are plenty for it.
const LARGEST_SAMPLE: usize = 1 << 16;
/// The first letter after those of the Latin alphabets.
const FIRST_NON_LATIN: char = '\u{370}';
/// Kana, Chinese characters and Hangul.
const EAST_ASIAN: RangeInclusive<char> = '\u{3040}'..='\u{d7a3}';

/// Whether `bytes` hold the UTF-8 for a byte order mark, an invisible separator, a minus, a sharp
/// or a flat. Legacy text almost never forms these by chance, and a pitch may depend on them.
pub(super) fn has_utf_8_symbol(bytes: &[u8]) -> bool {
    let is_symbol = |character: char| matches!(character, '\u{feff}' | '\u{2060}'..='\u{2063}' | '−' | '♭'..='♯' | '𝄪'..='𝄳');
    bytes.utf8_chunks().any(|chunk| chunk.valid().contains(is_symbol))
}

/// Whether at least half of the runs of bytes above ASCII are valid UTF-8.
pub(super) fn is_mostly_utf_8(bytes: &[u8]) -> bool {
    let runs = || bytes.split(u8::is_ascii).filter(|run| !run.is_empty());
    2 * runs().filter(|run| str::from_utf8(run).is_ok()).count() >= runs().count()
}

/// The legacy encoding that chardetng finds likeliest, and the text that this gives.
pub(super) struct Guess {
    pub(super) encoding: &'static Encoding,
    pub(super) text: String,
}

impl Guess {
    /// `None` if the bytes are not valid even in the likeliest encoding.
    pub(super) fn of(bytes: &[u8]) -> Option<Self> {
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        // No legacy encoding has `<` or `>` inside a character, so it is safe to cut there.
        let pieces = bytes.split_inclusive(|byte| matches!(byte, b'<' | b'>'));
        let mut sampled = 0;
        for piece in pieces.filter(|piece| !piece.is_ascii()) {
            detector.feed(piece, false);
            sampled += piece.len();
            if sampled > LARGEST_SAMPLE {
                break;
            }
        }
        let likeliest = detector.guess(None, Utf8Detection::Deny);
        // A few short names are too little for chardetng to tell Japanese from a single-byte
        // encoding. Its hint for Japanese sites settles that, if whole words come of it.
        if likeliest.is_single_byte() {
            let japanese = Self::decoded(detector.guess(Some(b"jp"), Utf8Detection::Deny), bytes);
            if japanese.as_ref().is_some_and(Self::has_long_east_asian_word) {
                return japanese;
            }
        }
        Self::decoded(likeliest, bytes)
    }

    fn decoded(encoding: &'static Encoding, bytes: &[u8]) -> Option<Self> {
        let text = encoding.decode_without_bom_handling_and_without_replacement(bytes)?;
        Some(Self { encoding, text: text.into_owned() })
    }

    /// Whether some word has two or more characters, all East Asian. Misread Western text has
    /// such characters only among Latin letters, or alone.
    fn has_long_east_asian_word(&self) -> bool {
        self.text.split(|character: char| !character.is_alphabetic()).any(|word| {
            word.chars().count() > 1 && word.chars().all(|letter| EAST_ASIAN.contains(&letter))
        })
    }

    /// Whether the text has a word to base the guess on. A lone accent or symbol fits many
    /// encodings equally well, so a guess from that alone is no better than the default.
    pub(super) fn has_evidence(&self) -> bool {
        self.has_word_from('\u{80}')
    }

    /// Whether the text has a word in a script such as Japanese, Greek or Cyrillic.
    pub(super) fn has_non_latin_word(&self) -> bool {
        self.has_word_from(FIRST_NON_LATIN)
    }

    /// A word here is one East Asian character, or two letters in a row from `lowest` up.
    fn has_word_from(&self, lowest: char) -> bool {
        let is_letter = |character: char| character >= lowest && character.is_alphabetic();
        let mut pairs = self.text.chars().zip(self.text.chars().skip(1));
        pairs.any(|(first, second)| {
            EAST_ASIAN.contains(&first) || is_letter(first) && is_letter(second)
        })
    }
}
