//! Which texts a plan removes, rewrites and adds. Every format's writer makes these same changes.

use std::collections::BTreeMap;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::PartPlan;
use super::declarations::{NewDeclarations, reworded};
use crate::engine::analysis::{Analysis, Line, Notation};
use crate::options::{Marks, Options};
use crate::score::{Declared, Meaning, Moment, Part, Score, TAG, TextId};
use crate::sort::SharedSort;
use crate::theory::{Accidental, Alter, KeyEntries, Style};

#[derive(Debug)]
pub(crate) struct TextChanges {
    /// For each text of the score, whether it is removed.
    pub(crate) is_removed: Vec<bool>,
    /// Ranges of a text's content with their replacements, in order and never overlapping.
    pub(crate) rewrites: BTreeMap<TextId, Vec<(Range<usize>, String)>>,
    pub(crate) declarations: NewDeclarations,
    pub(crate) parts: Vec<PartTextChanges>,
}

#[derive(Debug, Default)]
pub(crate) struct PartTextChanges {
    /// The words of each FJS key that the input lacks.
    pub(crate) new_keys: Vec<(Moment, String)>,
    /// Indices into the part's ends of lines.
    pub(crate) removed_line_ends: Vec<usize>,
    /// For each note, whether the plan has a mark for it that the input lacks.
    pub(crate) needs_mark: Vec<bool>,
}

/// Compares the texts of a score with its plan.
struct Comparison<'a> {
    score: &'a Score<'a>,
    options: &'a Options,
    only_fixes: bool,
    changes: TextChanges,
}

impl TextChanges {
    pub(super) fn of(
        score: &Score,
        analysis: &Analysis,
        plans: &[PartPlan],
        only_fixes: bool,
        options: &Options,
    ) -> Self {
        let changes = Self {
            is_removed: vec![false; score.texts.len()],
            rewrites: BTreeMap::new(),
            declarations: NewDeclarations::of(score, analysis, only_fixes),
            parts: Vec::new(),
        };
        let mut comparison = Comparison { score, options, only_fixes, changes };
        if !only_fixes {
            comparison.reword_declarations(analysis);
        }
        for ((part, analyzed), plan) in score.parts.iter().zip(&analysis.parts).zip(plans) {
            let part_changes = PartTextChanges {
                new_keys: comparison.compare_keys(part, &analyzed.notation, plan),
                removed_line_ends: comparison.compare_lines(&analyzed.notation, plan),
                needs_mark: comparison.compare_marks(&analyzed.notation, plan),
            };
            comparison.changes.parts.push(part_changes);
        }
        if analysis.has_ratios && !options.keep_ratios && !only_fixes {
            comparison.remove_ratios();
        }
        comparison.changes.sort_and_trim_rewrites(score);
        comparison.changes
    }

    /// The whole content of a text after its rewrites, without space at its ends.
    pub(crate) fn new_content(&self, score: &Score, text: TextId) -> String {
        let mut content = score.texts[text].content.to_string();
        for (range, new) in self.rewrites.get(&text).into_iter().flatten().rev() {
            content.replace_range(range.clone(), new);
        }
        content.trim().to_owned()
    }

    /// Sorts each text's rewrites, cuts short any that runs into the next, and removes the texts
    /// that they leave blank.
    fn sort_and_trim_rewrites(&mut self, score: &Score) {
        for changes in self.rewrites.values_mut() {
            changes.reverse();
            changes.shared_sort_by_key(|(range, _)| range.start);
            let mut next_start = usize::MAX;
            for (range, _) in changes.iter_mut().rev() {
                range.end = range.end.min(next_start);
                next_start = range.start;
            }
        }
        let is_blank = |&&text: &&TextId| self.new_content(score, text).is_empty();
        let blank: Vec<TextId> = self.rewrites.keys().filter(is_blank).copied().collect();
        blank.into_iter().for_each(|text| self.is_removed[text] = true);
        self.rewrites.retain(|&text, _| !self.is_removed[text]);
    }
}

impl Comparison<'_> {
    fn remove(&mut self, text: TextId) {
        self.changes.is_removed[text] = true;
    }

    fn rewrite(&mut self, text: TextId, range: Range<usize>, new: String) {
        self.changes.rewrites.entry(text).or_default().push((range, new));
    }

    fn reword_declarations(&mut self, analysis: &Analysis) {
        for (id, text, statement) in self.score.statements() {
            let in_text = self.score.meaning(text).statements();
            if let Some(new) = reworded(text, statement, in_text, &analysis.declarations) {
                self.rewrite(id, statement.range.clone(), new);
            }
        }
    }

    /// Removes the keys that the plan does not keep, and returns the words of its new ones.
    fn compare_keys(
        &mut self,
        part: &Part,
        notation: &Notation,
        plan: &PartPlan,
    ) -> Vec<(Moment, String)> {
        let score = self.score;
        let kept: FxHashSet<TextId> =
            plan.keys.changes().iter().filter_map(|(_, key)| key.text).collect();
        let dropped: Vec<TextId> =
            notation.key_texts.iter().copied().filter(|id| !kept.contains(id)).collect();
        for &id in &dropped {
            for statement in score.meaning(&score.texts[id]).statements() {
                if matches!(statement.declared, Declared::Key(_)) {
                    self.rewrite(id, statement.range.clone(), String::new());
                }
            }
        }
        if !dropped.is_empty() {
            // The figures that an engraving drew would go on showing the old keys.
            let is_in_part = |&id: &TextId| score.texts[id].place.part() == Some(part.index);
            score.drawn_texts().filter(is_in_part).for_each(|id| self.remove(id));
        }
        let style = self.options.style.unwrap_or_default();
        let new = plan.keys.changes().iter().filter(|(_, key)| key.text.is_none());
        new.map(|(moment, key)| (*moment, key_text(&key.entries, part, *moment, style))).collect()
    }

    /// Removes the words of the lines that the plan does not keep, and returns their ends.
    fn compare_lines(&mut self, notation: &Notation, plan: &PartPlan) -> Vec<usize> {
        let kept: FxHashMap<TextId, &Line> =
            plan.lines.all().iter().filter_map(|line| Some((line.label?, line))).collect();
        let mut removed_ends = Vec::new();
        for source in &notation.line_sources {
            if let Some(line) = kept.get(&source.label) {
                self.restyle(source.label, &line.accidental);
            } else {
                [source.label].into_iter().chain(source.loco).for_each(|text| self.remove(text));
                removed_ends.extend(&source.ends);
            }
        }
        removed_ends
    }

    /// Keeps each mark of the input that the plan has too, and removes the rest. Returns, for
    /// each note, whether it still needs a mark.
    fn compare_marks(&mut self, notation: &Notation, plan: &PartPlan) -> Vec<bool> {
        let mut needs_mark: Vec<bool> = plan.marks.iter().map(Option::is_some).collect();
        for &(note, id) in &notation.mark_texts {
            let Meaning::Figure(figure) = self.score.meaning(&self.score.texts[id]) else {
                continue;
            };
            match (&figure.accidental, &plan.marks[note]) {
                (Ok(old), Some(planned)) if old == planned && needs_mark[note] => {
                    needs_mark[note] = false;
                    self.restyle(id, planned);
                }
                _ => self.remove(id),
            }
        }
        needs_mark
    }

    /// Rewrites a mark or a line's words if they say something else, have the wrong style, or
    /// need a tag in order to be read as FJS notation next time.
    fn restyle(&mut self, id: TextId, accidental: &Accidental) {
        let text = &self.score.texts[id];
        let Meaning::Figure(figure) = self.score.meaning(text) else { return };
        let is_misread_untagged = self.options.marks == Marks::All
            || self.options.keep_ratios
            || self.changes.declarations.says_only_tagged_marks;
        let lacks_tag = is_misread_untagged && !self.only_fixes && !figure.is_tagged;
        let is_wrong =
            figure.accidental.as_ref() != Ok(accidental) || self.only_fixes && !figure.is_reduced;
        let styled = || format!("{TAG}{}", accidental.mark(self.options.style.unwrap_or_default()));
        if lacks_tag || is_wrong || self.options.style.is_some() && text.content != styled() {
            self.rewrite(id, 0..text.content.len(), styled());
        }
    }

    /// In a part with no pitched notes, such as drums, text like `3/2` is no ratio and stays. Signs
    /// that were typed as text go too, since the ratios overruled them.
    fn remove_ratios(&mut self) {
        for (id, text, meaning) in self.score.annotations() {
            let is_pitched =
                text.place.part().is_some_and(|part| !self.score.parts[part].notes.is_empty());
            if is_pitched && matches!(meaning, Meaning::Ratios(_) | Meaning::TypedSigns) {
                self.remove(id);
            }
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
