//! Staff text that we write: FJS keys, and any other words.

use rustc_hash::FxHashSet;

use super::Writer;
use super::texts::escaped;
use crate::engine::{Notation, PartPlan};
use crate::score::{Declared, Moment, Part, Staff, TextId, Time};
use crate::theory::{Alter, KeyEntries, Style};

impl Writer<'_> {
    pub(super) fn write_keys(&mut self, part: &Part, notation: &Notation, plan: &PartPlan) {
        let kept: FxHashSet<TextId> =
            plan.keys.changes().iter().filter_map(|(_, key)| key.text).collect();
        for &id in notation.key_texts.iter().filter(|id| !kept.contains(id)) {
            let statements = self.score.meaning(&self.score.texts[id]).statements();
            for statement in
                statements.iter().filter(|its| matches!(its.declared, Declared::Key(_)))
            {
                self.texts.rewrite(id, statement.range.clone(), String::new());
            }
        }
        if notation.key_texts.iter().any(|id| !kept.contains(id)) {
            self.remove_drawn_keys(part);
        }
        for (moment, key) in plan.keys.changes().iter().filter(|(_, key)| key.text.is_none()) {
            let text =
                key_text(&key.entries, part, *moment, self.options.style.unwrap_or_default());
            self.add_words(part, *moment, &text);
        }
    }

    /// The figures that an engraving drew would go on showing the old keys.
    fn remove_drawn_keys(&mut self, part: &Part) {
        let score = self.score;
        for id in score.drawn_texts().filter(|&id| score.texts[id].place.part() == Some(part.index))
        {
            self.texts.remove(id);
        }
    }

    pub(super) fn add_words(&mut self, part: &Part, moment: Moment, text: &str) {
        let words = format!("<direction-type><words>{}</words></direction-type>", escaped(text));
        if let Some(offset) = offset_before(self.score.source, part, None, moment) {
            self.edits.insert_element(
                self.score.source,
                offset,
                &format!(r#"<direction placement="above">{words}</direction>"#),
            );
        }
    }
}

/// Where a direction must go to hold for the notes from `moment` on, and for no earlier one.
pub(super) fn offset_before(
    source: &str,
    part: &Part,
    staff: Option<Staff>,
    moment: Moment,
) -> Option<u32> {
    let mut later = part.notes_from(moment).iter().map(|&id| &part.notes[id]);
    let next = later.find(|note| staff.is_none_or(|staff| staff == note.staff));
    match next.filter(|note| moment.time > Time::ZERO && note.moment.bar() == moment.bar()) {
        Some(note) => Some(source[..note.chord as usize].trim_ascii_end().len() as u32),
        None => {
            let bar = moment.bar() + usize::from(moment.time > Time::ZERO);
            part.bars.get(bar..)?.iter().find_map(|bar| bar.opening)
        }
    }
}

/// Names each pitch in full, with a natural where the ordinary key would alter the letter.
fn key_text(entries: &KeyEntries, part: &Part, moment: Moment, style: Style) -> String {
    let ordinary = part.key(1, moment);
    let names = entries.iter().map(|(class, accidental)| {
        let needs_natural =
            class.alter() == Alter::NATURAL && ordinary.alter(class.letter()) != Alter::NATURAL;
        format!("{class:#}{}{}", if needs_natural { "♮" } else { "" }, accidental.mark(style))
    });
    let names: Vec<String> = names.collect();
    format!("FJS key: {}", if names.is_empty() { "1".to_owned() } else { names.join(" ") })
}
