//! Changes the printed sharps, flats and naturals.
//!
//! MuseScore works out the ordinary ones again whenever it opens a file. It knows nothing of how
//! quarter-tone signs last, though, so those, and the signs that cancel them, are marked as the
//! user's own, which it leaves alone.

use super::elements;
use super::state::{DocumentEdits, Writer};
use crate::mscx::pitch::sign_name;
use crate::score::{NoteId, Part, Sign, SignKind, SignsInForce};
use crate::sort::SharedSort;
use crate::theory::Alter;

impl Writer<'_> {
    /// Returns the sign that each note will show, as this score shows it.
    pub(super) fn write_signs(
        &self,
        part: &Part,
        out: &mut DocumentEdits,
    ) -> Vec<Option<SignKind>> {
        let pitches = &self.analysis.parts[part.index].pitches;
        let planned = &self.plan.parts[part.index].signs;
        let mut signs: Vec<Option<SignKind>> =
            part.notes.iter().map(|note| note.sign.map(Sign::kind)).collect();
        planned.iter().for_each(|&(id, sign)| signs[id] = sign.map(SignKind::Ordinary));
        let is_left_alone = self.plan.only_fixes && planned.is_empty();
        let has_quarter_tones = pitches.iter().any(|pitch| !pitch.spelling.alter().is_whole())
            || part.has_quarter_tones_in_key();
        let fixed = if has_quarter_tones && !is_left_alone {
            self.notes_with_fixed_signs(part)
        } else {
            Vec::new()
        };
        for (id, sign) in signs.iter_mut().enumerate() {
            let (own, spelling) = (part.notes[id].sign, pitches[id].spelling);
            let is_fixed = *sign != Some(SignKind::Foreign) && fixed.binary_search(&id).is_ok();
            if is_fixed {
                *sign = Some(SignKind::Ordinary(spelling.alter()));
            }
            let needs_role = is_fixed
                && spelling.alter().is_whole()
                && !own.is_some_and(|own| own.is_deliberate);
            let is_changed = *sign != own.map(Sign::kind) || needs_role;
            if let Some(SignKind::Ordinary(alter)) = sign {
                *alter = (spelling.with_alter(*alter) + self.to_shown(part, id)).alter();
            }
            if is_changed
                && let Some(foreign) = self.spans.foreign_signs.get(&part.notes[id].position)
            {
                foreign.symbols.iter().for_each(|&symbol| out.remove(symbol));
            }
            let span = self.spans.parts[part.index].notes[id].sign;
            match *sign {
                Some(SignKind::Ordinary(alter)) if is_changed => {
                    self.set_sign(part, id, alter, is_fixed, out)
                }
                None if is_changed && !span.is_empty() => out.remove(span),
                _ => {}
            }
        }
        signs
    }

    /// Leaves only the sharps and flats of each key signature that has another system's signs.
    pub(super) fn replace_foreign_key_signs(&self, out: &mut DocumentEdits) {
        for sign in &self.spans.foreign_key_signs {
            let alter = sign.alter.filter(|&alter| alter != Alter::NATURAL);
            match alter.and_then(sign_name) {
                Some(name) => out.set(sign.name, &format!("<sym>{name}</sym>")),
                None => out.remove(sign.element),
            }
        }
    }

    /// The notes whose sign must be marked as the user's own, sorted by index: each quarter tone
    /// and each note that cancels one, unless a tie holds it.
    fn notes_with_fixed_signs(&self, part: &Part) -> Vec<NoteId> {
        let pitches = &self.analysis.parts[part.index].pitches;
        let (mut in_force, mut fixed): (SignsInForce, _) = (SignsInForce::new(part), Vec::new());
        for together in part.notes_by_onset() {
            let is_held = |id: NoteId| {
                part.tied_from(id)
                    .is_some_and(|start| pitches[start].spelling == pitches[id].spelling)
            };
            let mut untied: Vec<NoteId> = together
                .iter()
                .copied()
                .filter(|&id| !is_held(id) || part.notes[id].sign.is_some())
                .collect();
            untied.shared_sort_by_key(|&id| pitches[id].spelling.alter().is_whole());
            let mut follows_half = Vec::new();
            for &id in &untied {
                let (note, spelling) = (&part.notes[id], pitches[id].spelling);
                if !spelling.alter().is_whole() {
                    in_force.print(note, spelling, spelling.alter());
                }
                follows_half.push(!in_force.implied(note, spelling).is_whole());
            }
            for (&id, follows_half) in untied.iter().zip(follows_half) {
                let (note, spelling) = (&part.notes[id], pitches[id].spelling);
                fixed.extend(follows_half.then_some(id));
                // After a quarter tone and a natural together, the next note must say which it is.
                let is_beside_half = |&other: &NoteId| {
                    pitches[other].spelling.step() == spelling.step()
                        && !pitches[other].spelling.alter().is_whole()
                };
                if follows_half
                    && !untied
                        .iter()
                        .take_while(|&&other| !pitches[other].spelling.alter().is_whole())
                        .any(is_beside_half)
                {
                    in_force.print(note, spelling, spelling.alter());
                }
            }
        }
        fixed.sort_unstable();
        fixed
    }

    fn set_sign(
        &self,
        part: &Part,
        id: NoteId,
        alter: Alter,
        is_fixed: bool,
        out: &mut DocumentEdits,
    ) {
        let span = self.spans.parts[part.index].notes[id].sign;
        // A sign that MuseScore has no name for can only have come from the input, so it is left
        // alone.
        let Some(name) = sign_name(alter) else { return };
        let subtype = format!("<subtype>{name}</subtype>");
        let was_ordinary = matches!(part.notes[id].sign.map(Sign::kind), Some(SignKind::Ordinary(old)) if old.is_whole());
        // An ordinary sign keeps its brackets and its position.
        let children = if was_ordinary && !is_fixed {
            elements::children(out.source, span)
        } else {
            Vec::new()
        };
        match children.iter().find(|&&(name, _)| name == "subtype") {
            Some(&(_, old)) => out.set(old, &subtype),
            None => {
                let role = if is_fixed { "<role>1</role>" } else { "" };
                out.removed.push(span);
                out.set(span, &format!("<Accidental>{role}{subtype}</Accidental>"));
            }
        }
    }
}
