//! Runs the writer over the main score and over each of its copies.

use super::links::repair_links;
use super::output::Output;
use super::read_back::Expected;
use super::state::{DocumentEdits, Writer};
use crate::diagnostic::Code;
use crate::engine::{Analysis, Plan};
use crate::mscx::container::Documents;
use crate::mscx::copies::{
    in_main_score, notes_only_in_copy, originals, pitch_only_in_copy, ratio_only_in_copy,
};
use crate::mscx::spans::{ScoreCopy, Spans};
use crate::mscx::version::Version;
use crate::options::{Container, Options};
use crate::score::{Moment, Place, Problem, Score};
use crate::xml::{Edits, stamp};

/// The edits that put `plan` into the documents from which `score` and `spans` were read.
pub(crate) fn edits_for(
    documents: &Documents,
    (score, spans): (&Score, &Spans),
    analysis: &Analysis,
    plan: Option<&Plan>,
    options: &Options,
    problems: &mut Vec<Problem>,
) -> Output {
    report_what_cannot_be_written(documents, spans.version, options, problems);
    let Some(plan) = plan else { return Output::default() };
    let new = |source| DocumentEdits {
        source,
        edits: Edits::default(),
        removed: Vec::new(),
        empty_bar: None,
    };
    let mut out: Vec<DocumentEdits> =
        documents.all.iter().map(|document| new(&document.xml.text)).collect();
    // A fix does not start to tune a score that has never been tuned, unless it removes signs,
    // which may have played.
    let is_tuned = !score.foreign_signs.is_empty()
        || spans.main.parts.iter().flat_map(|part| &part.notes).any(|note| note.cents != 0.0);
    let (version, writes_tunings) = (spans.version, is_tuned || !plan.only_fixes);
    let is_text_done = vec![false; score.texts.len()];
    let mut main = Writer {
        version,
        score,
        spans: &spans.main,
        analysis,
        plan,
        options,
        writes_tunings,
        is_text_done,
    };
    main.write(&mut out[0], true, problems);
    for copy in &spans.copies {
        problems.extend(main.write_copy(copy, &mut out[copy.spans.document]).unwrap_or_else(Some));
    }
    repair_links(&spans.links, &mut out);
    if out.iter().any(|document| !document.edits.is_empty()) {
        // A score that needs no fix stays as it is, even if it lacks a declaration.
        if plan.only_fixes {
            main.add_declarations(&mut out[0]);
        }
        stamp::record_origin(out[0].source, plan.only_fixes, options.in_place, &mut out[0].edits);
    }
    problems
        .extend(out.iter().find_map(|document| document.empty_bar).map(|bar| no_room(score, bar)));
    let edits = out.into_iter().map(|document| document.edits).collect();
    Output { edits, expected: Some(Expected::of(score, analysis, plan, writes_tunings)) }
}

fn no_room(score: &Score, bar: usize) -> Problem {
    let message =
        "a staff of this score or of a part has neither notes nor rests in a bar that needs a text";
    let problem =
        Problem::new(Code::MalformedFile, message, "fill the bar with rests in MuseScore");
    match score.parts.first().and_then(|part| part.bars.get(bar)) {
        Some(first) => problem.at(Place::new(first.position, 0, 1, Moment::start_of(bar))),
        None => problem,
    }
}

fn report_what_cannot_be_written(
    documents: &Documents,
    version: Version,
    options: &Options,
    problems: &mut Vec<Problem>,
) {
    if version >= Version::FIRST_NOT_WRITTEN {
        let message = format!(
            "fjs cannot write MuseScore's format {version}, which places texts in a new way"
        );
        let help =
            "export the score from MuseScore as MusicXML and convert that, or get a newer fjs";
        problems.retain(|problem| problem.code() != Code::NewerFormat);
        problems.push(Problem::new(Code::WrongFormat, message, help));
    }
    if options.container == Some(Container::Mscx) && documents.has_separate_style_or_parts() {
        let message = "a .mscx from MuseScore 4 holds neither the style of the score nor its parts, so they were left out";
        problems.push(Problem::new(Code::LeftOutStyle, message, "write a .mscz to keep them"));
    }
}

impl Writer<'_> {
    /// `has_own_page` is false for linked staves, which share the declarations above the score.
    fn write(&mut self, out: &mut DocumentEdits, has_own_page: bool, problems: &mut Vec<Problem>) {
        if has_own_page && !self.plan.only_fixes {
            self.add_declarations(out);
        }
        let (score, mark_tasks) = (self.score, self.mark_tasks(out));
        for (part, mark_tasks) in score.parts.iter().zip(mark_tasks) {
            self.add_keys(part, out);
            self.write_lines(part, out);
            let signs = self.write_signs(part, out);
            self.write_marks(part, &mark_tasks, &signs, out);
            self.add_ratios(part, out);
            problems.extend(self.write_notes(part, &signs, out));
        }
        self.replace_foreign_key_signs(out);
        self.change_texts(out);
    }

    /// Returns any warning about the copy.
    fn write_copy(
        &self,
        copy: &ScoreCopy,
        out: &mut DocumentEdits,
    ) -> Result<Option<Problem>, Problem> {
        let originals = originals(self.score, self.spans, copy)?;
        if self.analysis.has_ratios {
            ratio_only_in_copy(self.score, copy).map_or(Ok(()), Err)?;
        }
        pitch_only_in_copy((self.score, self.spans), copy, &originals, self.options)
            .map_or(Ok(()), Err)?;
        let analysis = self.analysis.of_copy(self.score, &copy.score, &originals);
        let plan = self.plan.of_copy(&copy.score, &analysis, &originals, self.options);
        let is_text_done = vec![false; copy.score.texts.len()];
        let mut writer = Writer {
            score: &copy.score,
            spans: &copy.spans,
            analysis: &analysis,
            plan: &plan,
            is_text_done,
            ..*self
        };
        let mut errors = Vec::new();
        writer.write(out, copy.is_part, &mut errors);
        if let Some(first) = errors.into_iter().next() {
            return Err(in_main_score(first, self.score, copy));
        }
        Ok(notes_only_in_copy(self.score, copy, &originals))
    }
}
