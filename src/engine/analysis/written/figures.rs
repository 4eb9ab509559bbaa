//! Tells marks from real fingerings.

use super::Notation;
use crate::diagnostic::{Code, counted, quoted};
use crate::options::Marks;
use crate::score::{Declared, Figure, Meaning, Part, Problem, Score, Text, TextId, TextKind};
use crate::theory::Accidental;

/// Why a score is read. In one that awaits conversion, a bare 1 or 5 is a finger.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    Convert,
    Check,
}

/// Which untagged figures are marks in one score.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum MarkRule {
    None,
    /// Those that no finger could be, because the score has real fingerings.
    AboveFive,
    All,
}

/// The untagged figures that stand where a mark could.
fn untagged<'s>(score: &'s Score) -> impl Iterator<Item = (&'s Text<'s>, &'s Figure)> {
    score.annotations().filter_map(|(_, text, meaning)| match (text.kind, meaning) {
        (
            TextKind::Fingering(Some(_)) | TextKind::Words { labels_line: true, .. },
            Meaning::Figure(figure),
        ) => (!figure.is_tagged).then_some((text, figure)),
        _ => None,
    })
}

fn has_real_fingerings(score: &Score) -> bool {
    score.meanings.iter().any(|meaning| matches!(meaning, Meaning::RealFingering))
}

impl MarkRule {
    /// `converts_ratios` is set for a ratio score that is being converted.
    pub(crate) fn choose(score: &Score, marks: Marks, converts_ratios: bool) -> Self {
        let mut readable =
            untagged(score).filter(|(_, figure)| figure.accidental.is_ok()).peekable();
        // Where no figure is an accidental, a 6 or a 10 is a fret, and no slip of the pen.
        let has_marks = readable.peek().is_some() || score.meanings.iter().any(Meaning::is_tagged);
        let only_fingers = converts_ratios && readable.all(|(_, figure)| figure.is_bare_finger);
        match (marks, Self::choose_once_tagged(score)) {
            (Marks::Tagged, _) => Self::None,
            (Marks::All, _) => Self::All,
            (Marks::Auto, Self::All) if only_fingers || !has_marks => Self::AboveFive,
            (Marks::Auto, rule) => rule,
        }
    }

    /// The rule that the score will be read by, with no options, once it is converted.
    pub(crate) fn choose_once_tagged(score: &Score) -> Self {
        if score.statements().any(|(.., its)| matches!(its.declared, Declared::OnlyTaggedMarks)) {
            Self::None
        } else if has_real_fingerings(score) {
            Self::AboveFive
        } else {
            Self::All
        }
    }

    pub(crate) fn takes(self, figure: &Figure) -> bool {
        figure.is_tagged
            || match self {
                Self::None => false,
                Self::AboveFive => !figure.could_be_fingering && figure.accidental.is_ok(),
                Self::All => true,
            }
    }

    /// Whether `other` would take a figure that this rule leaves as a fingering.
    pub(crate) fn is_stricter_in(self, score: &Score, other: Self) -> bool {
        untagged(score).any(|(_, figure)| other.takes(figure) && !self.takes(figure))
    }

    /// Says what became of the untagged figures.
    pub(crate) fn report(self, score: &Score, purpose: Purpose, problems: &mut Vec<Problem>) {
        let readable = untagged(score).filter(|(_, figure)| figure.accidental.is_ok());
        let (taken, mut left): (Vec<_>, Vec<_>) =
            readable.partition(|(_, figure)| self.takes(figure));
        if let Some((first, _)) = taken.first() {
            let message =
                format!("took {} typed by hand as FJS marks", counted(taken.len(), "figure"));
            let help = "if they are real fingerings, pass `--marks tagged`, or the wrong ones will be replaced";
            problems.push(Problem::new(Code::UntaggedMarks, message, help).at(first.place));
        }
        // Plain 1s and 5s need no word where the score says what they are, or is a pianist's.
        let has_marks = !taken.is_empty() || score.meanings.iter().any(Meaning::is_tagged);
        if self == Self::None
            || has_real_fingerings(score) && !has_marks && purpose == Purpose::Convert
        {
            left.retain(|(text, figure)| {
                !figure.is_bare_finger || !matches!(text.kind, TextKind::Fingering(_))
            });
        }
        if let Some((first, _)) = left.first() {
            let message = format!(
                "took {} such as {} as real fingerings, not as FJS marks",
                counted(left.len(), "figure"),
                quoted(&first.content)
            );
            let help =
                "pass `--marks all` if they are marks, or `--marks tagged` if they are fingerings";
            problems.push(Problem::new(Code::MarksOrFingerings, message, help).at(first.place));
        }
        if taken.iter().any(|(text, _)| text.content.contains('/')) {
            problems.extend(stroke_taken_as_ratio(score));
        }
    }
}

fn stroke_taken_as_ratio(score: &Score) -> Option<Problem> {
    let (_, text, _) = score.annotations().find(|(_, text, meaning)| {
        matches!((text.kind, meaning), (TextKind::Fingering(_), Meaning::Ratios(_)))
            && text.content.parse::<Accidental>().is_ok()
    })?;
    let message = format!(
        "took {} as a ratio, though this score writes marks with a stroke",
        quoted(&text.content)
    );
    Some(
        Problem::new(Code::MarksOrFingerings, message, "if it is a mark, pass `--marks all`")
            .at(text.place),
    )
}

pub(super) fn read_marks(
    score: &Score,
    part: &Part,
    texts: &[TextId],
    rule: MarkRule,
    notation: &mut Notation,
    problems: &mut Vec<Problem>,
) {
    for &id in texts {
        let text = &score.texts[id];
        let (Some(note), Meaning::Figure(figure)) =
            (text.kind.fingered_note(), score.meaning(text))
        else {
            continue;
        };
        let is_hidden = part.notes[note].has_hidden_fingering && !part.notes[note].is_hidden;
        if !rule.takes(figure) || is_hidden && !figure.is_tagged {
            continue;
        }
        notation.mark_texts.extend((!is_hidden).then_some((note, id)));
        match accidental_of(figure, is_hidden, notation.marks[note].as_ref()) {
            Ok(accidental) => notation.marks[note] = Some(accidental.clone()),
            Err((cause, help)) => {
                let message = format!("{} {cause}", quoted(&text.content));
                problems.push(Problem::new(Code::InvalidMark, message, help).at(text.place));
            }
        }
    }
}

/// What a figure gives a note that may have an `earlier` mark, or what is wrong and its cure.
fn accidental_of<'f>(
    figure: &'f Figure,
    is_hidden: bool,
    earlier: Option<&Accidental>,
) -> Result<&'f Accidental, (String, &'static str)> {
    match &figure.accidental {
        _ if is_hidden => Err((
            "is a hidden mark, which no player will see".to_owned(),
            "make it visible, or delete it",
        )),
        Err(error) => {
            let help = if figure.is_tagged {
                "write it like `5`, `−5`, `7−5` or `1`; to type a ratio, delete the mark and add a new text"
            } else {
                "write it like `5`, `-5`, `7-5` or `1`; if it is a real fingering, pass `--marks tagged`"
            };
            Err((format!("is not an FJS accidental: {error}"), help))
        }
        Ok(accidental) if earlier.is_some_and(|earlier| earlier != accidental) => {
            let help = "keep one, or join them as in `7−5`; if one is a real fingering, pass `--marks tagged`";
            Err(("is a second mark on this note".to_owned(), help))
        }
        Ok(accidental) => Ok(accidental),
    }
}
