//! Tells marks from real fingerings.

use crate::diagnostic::{Code, counted, quoted};
use crate::options::Marks;
use crate::score::{
    Declared, Figure, Meaning, NoteId, Part, Problem, Score, Text, TextId, TextKind,
};
use crate::theory::Accidental;

/// Why a score is being analyzed. In a ratio score that is being converted, a bare 1 or 5 is more
/// likely a fingering than a mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    Convert,
    Check,
}

/// Which untagged figures are marks in one score.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum MarkRule {
    None,
    /// Only figures that cannot be fingerings, such as 7. This is for scores that have real
    /// fingerings.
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
        // If no figure in the score is a valid accidental, a 6 or a 10 is a fret number and not a
        // mistyped mark.
        let has_marks = readable.peek().is_some() || score.meanings.iter().any(Meaning::is_tagged);
        let only_fingers = converts_ratios && readable.all(|(_, figure)| figure.is_bare_finger);
        match (marks, Self::choose_once_tagged(score)) {
            (Marks::Tagged, _) => Self::None,
            (Marks::All, _) => Self::All,
            (Marks::Auto, Self::All) if only_fingers || !has_marks => Self::AboveFive,
            (Marks::Auto, rule) => rule,
        }
    }

    /// The rule that will apply when the converted score is read with default options.
    pub(crate) fn choose_once_tagged(score: &Score) -> Self {
        if score
            .statements()
            .any(|(.., statement)| matches!(statement.declared, Declared::OnlyTaggedMarks))
        {
            Self::None
        } else if has_real_fingerings(score) {
            Self::AboveFive
        } else {
            Self::All
        }
    }

    pub(crate) fn is_mark(self, figure: &Figure) -> bool {
        figure.is_tagged
            || match self {
                Self::None => false,
                Self::AboveFive => !figure.could_be_fingering && figure.accidental.is_ok(),
                Self::All => true,
            }
    }

    /// Whether `other` would take a figure that this rule leaves as a fingering.
    pub(crate) fn is_stricter_in(self, score: &Score, other: Self) -> bool {
        untagged(score).any(|(_, figure)| other.is_mark(figure) && !self.is_mark(figure))
    }

    /// Reports which untagged figures were taken as marks, and which as fingerings.
    pub(crate) fn report(self, score: &Score, purpose: Purpose, problems: &mut Vec<Problem>) {
        let readable = untagged(score).filter(|(_, figure)| figure.accidental.is_ok());
        let (taken, mut left): (Vec<_>, Vec<_>) =
            readable.partition(|(_, figure)| self.is_mark(figure));
        if let Some((first, _)) = taken.first() {
            let message =
                format!("took {} typed by hand as FJS marks", counted(taken.len(), "figure"));
            let help = "if they are real fingerings, pass `--marks tagged`, or the wrong ones will be replaced";
            problems.push(Problem::new(Code::UntaggedMarks, message, help).at(first.place));
        }
        // A bare 1 or 5 needs no warning if the score declares that only tagged figures are marks,
        // or if it has real fingerings and no marks.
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
            problems.extend(slash_taken_as_ratio(score));
        }
    }
}

fn slash_taken_as_ratio(score: &Score) -> Option<Problem> {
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

/// Returns each note's mark, and every fingering that is a mark, readable or not.
pub(super) fn read_marks(
    score: &Score,
    part: &Part,
    texts: &[TextId],
    rule: MarkRule,
    problems: &mut Vec<Problem>,
) -> (Vec<Option<Accidental>>, Vec<(NoteId, TextId)>) {
    let (mut marks, mut mark_texts) = (vec![None; part.notes.len()], Vec::new());
    for &id in texts {
        let text = &score.texts[id];
        let (Some(note), Meaning::Figure(figure)) =
            (text.kind.fingered_note(), score.meaning(text))
        else {
            continue;
        };
        let is_hidden = part.notes[note].has_hidden_fingering && !part.notes[note].is_hidden;
        if !rule.is_mark(figure) || is_hidden && !figure.is_tagged {
            continue;
        }
        mark_texts.extend((!is_hidden).then_some((note, id)));
        match accidental_of(figure, is_hidden, marks[note].as_ref()) {
            Ok(accidental) => marks[note] = Some(accidental.clone()),
            Err((cause, help)) => {
                let message = format!("{} {cause}", quoted(&text.content));
                problems.push(Problem::new(Code::InvalidMark, message, help).at(text.place));
            }
        }
    }
    (marks, mark_texts)
}

/// The accidental of a figure on a note that may already have an `earlier` mark. The error is a
/// message and its help text.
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
