//! The places where a careful player might read a different pitch than the rules give, so that a
//! cautionary mark is allowed.

use super::score::{Kind, Time};
use super::{Note, Score};

impl Score {
    /// Whether this note may have a mark that changes no pitch.
    pub(crate) fn allows_cautionary_mark(&self, note: &Note) -> bool {
        self.needs_cautionary_mark(note)
            || self.follows_tie_or_unison(note)
            || self.follows_grace_of_another_voice(note)
            || self.follows_change_in_bar(note)
            || self.follows_other_octave_before_clef(note)
            || self.follows_split(note)
            || self.is_tie_end_after_jump(note)
            || self.ends_tie_from_another_pitch(note)
            || self.is_near_hidden(note)
    }

    /// Whether a cautionary mark is required: on unisons that start together and differ, on the
    /// next note of that pitch, and on the note after a tie that brought another accidental into
    /// the bar.
    pub(crate) fn needs_cautionary_mark(&self, note: &Note) -> bool {
        let visible = || self.same_pitch_so_far(note).filter(|other| !other.hidden);
        let at = |moment| visible().filter(move |other| Some(other.moment()) == moment);
        let now = Some(note.moment());
        let before = visible().map(Note::moment).filter(|m| Some(*m) < now).max();
        let differ = |a: &Note, b: &Note| self.accidental(a) != self.accidental(b);
        let is_tied_in = |end: &Note| {
            let start = self.tie_start(end);
            start.is_some_and(|start| start.place.time.bar < end.place.time.bar)
        };

        let clashes = at(now).any(|other| differ(other, note));
        let follows_clash = at(before).any(|a| at(before).any(|b| differ(a, b)));
        let follows_tie = at(before).any(|other| is_tied_in(other) && differ(other, note));
        let shares_a_mark = at(now).any(|other| other.mark.is_some());
        let is_visible_attack = !note.hidden && self.tie_start(note).is_none();
        is_visible_attack && (clashes || !shares_a_mark && (follows_clash || follows_tie))
    }

    fn follows_tie_or_unison(&self, note: &Note) -> bool {
        self.since_last_mark(note).any(|other| {
            let is_unison =
                self.same_pitch_so_far(other).any(|third| third.moment() == other.moment());
            (is_unison || other.stops_tie) && self.accidental(other) != self.accidental(note)
        })
    }

    /// Grace notes are played freely, so their order relative to another voice is unknown.
    fn follows_grace_of_another_voice(&self, note: &Note) -> bool {
        let bar = self.bar(note.place.part, note.place.time.bar);
        let beside = bar.iter().filter(|other| other.place == note.place);
        beside.chain(self.since_last_mark(note)).any(|other| {
            other.grace < 0 && other.voice != note.voice && other.written == note.written
        })
    }

    /// A clef, 8va, FJS key or line has started or ended since the pitch was last marked or played.
    fn follows_change_in_bar(&self, note: &Note) -> bool {
        self.signs_so_far(note.place)
            .filter(|sign| !matches!(sign.kind, Kind::Key(_) | Kind::Tonic(_)))
            .any(|sign| self.since_last_mark(note).any(|other| other.place.time < sign.time))
    }

    /// After a new clef or 8va, this note may be drawn on the same line or space as an earlier
    /// marked note in another octave.
    fn follows_other_octave_before_clef(&self, note: &Note) -> bool {
        let is_alike = |other: &&Note| other.written.fifths == note.written.fifths;
        let earlier = self.staff_so_far(note).filter(is_alike);
        earlier.filter(|other| other.mark.is_some()).any(|other| {
            self.signs_so_far(note.place)
                .any(|sign| matches!(sign.kind, Kind::ClefOrOttava) && other.place.time < sign.time)
        })
    }

    /// The barline before this note may only split one bar in two, and the same pitch occurs before
    /// it.
    fn follows_split(&self, note: &Note) -> bool {
        let is_alike =
            |other: &Note| other.written == note.written && other.place.staff == note.place.staff;
        let is_split = |kind: &Kind| matches!(kind, Kind::Jump | Kind::HiddenBarline);
        self.barline_before_has(note, is_split) && self.bar_before(note).iter().any(is_alike)
    }

    fn is_tie_end_after_jump(&self, note: &Note) -> bool {
        note.stops_tie && self.barline_before_has(note, |kind| matches!(kind, Kind::Jump))
    }

    /// The end of a tie that changes its pitch gets a mark, even if its spelling already shows the
    /// change.
    fn ends_tie_from_another_pitch(&self, note: &Note) -> bool {
        self.tie_start_where(note, |start| start.written != note.written)
            .is_some_and(|start| start.voice == note.voice)
    }

    /// Programs differ on whether they show a hidden note's mark.
    fn is_near_hidden(&self, note: &Note) -> bool {
        note.hidden
            || self.tie_start(note).is_some_and(|start| start.hidden)
            || self.since_last_mark(note).any(|other| other.hidden)
    }

    /// The bar's notes of this pitch, from the last earlier one with a visible mark up to now.
    fn since_last_mark(&self, note: &Note) -> impl Iterator<Item = &Note> {
        let marked = self
            .same_pitch_so_far(note)
            .filter(|other| other.mark.is_some() && !other.hidden)
            .map(Note::moment)
            .filter(|moment| *moment < note.moment())
            .max();
        self.same_pitch_so_far(note).filter(move |other| Some(other.moment()) >= marked)
    }

    fn barline_before_has(&self, note: &Note, is_wanted: impl Fn(&Kind) -> bool) -> bool {
        let start = |bar| Time { bar, ..Time::default() };
        let bar = note.place.time.bar;
        self.signs_so_far(note.place).any(|sign| {
            is_wanted(&sign.kind)
                && start(bar.saturating_sub(1)) < sign.time
                && sign.time <= start(bar)
        })
    }
}
