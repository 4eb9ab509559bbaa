//! One file for MuseScore to open and save, and the folder in which it does that.

use std::fs;
use std::io;
use std::path::PathBuf;

use super::archive;
use crate::sort::SharedSort;

pub(super) struct Task {
    pub(super) input: Vec<u8>,
    pub(super) input_extension: &'static str,
    /// The size of the XML in it, which decides how long MuseScore may take.
    pub(super) size: usize,
    pub(super) output_extension: &'static str,
}

/// What MuseScore made of a task: one file, or one for each page. It is never empty.
pub(super) type Files = Vec<Vec<u8>>;

pub(super) struct TaskFolder<'a> {
    pub(super) task: &'a Task,
    pub(super) folder: PathBuf,
}

impl TaskFolder<'_> {
    fn output_folder(&self) -> PathBuf {
        self.folder.join("output")
    }

    /// Nothing in a set of pictures or a sound shows that it is complete. So MuseScore is asked
    /// for this small file after them, and if it is there, so is all that came before.
    fn completion_file(&self) -> Option<PathBuf> {
        let shows_its_end = matches!(self.task.output_extension, "pdf" | "mscz" | "musicxml");
        (!shows_its_end).then(|| self.folder.join("completed.mid"))
    }

    /// Writes the input, and returns the entries for MuseScore's list of jobs. Each has a single
    /// output, since MuseScore 4.0 to 4.4 silently skip a job with a list of them.
    pub(super) fn write_input(&self) -> io::Result<Vec<serde_json::Value>> {
        let input = self.folder.join("input").with_extension(self.task.input_extension);
        fs::create_dir_all(self.output_folder())?;
        fs::write(&input, &self.task.input)?;
        let output = self.output_folder().join("score").with_extension(self.task.output_extension);
        let job = |output: PathBuf| {
            let (input, output) = (serde_json::to_value(&input)?, serde_json::to_value(output)?);
            Ok(serde_json::json!({ "in": input, "out": output }))
        };
        [output].into_iter().chain(self.completion_file()).map(job).collect()
    }

    /// Whether MuseScore has gone on from this task, or is about to.
    pub(super) fn is_done(&self) -> bool {
        self.completion_file().map_or_else(|| !self.output_paths().is_empty(), |file| file.exists())
    }

    fn output_paths(&self) -> Vec<PathBuf> {
        let entries = fs::read_dir(self.output_folder()).into_iter().flatten().flatten();
        let mut pages: Vec<PathBuf> = entries.map(|entry| entry.path()).collect();
        // Page 9 comes before page 10, with or without a leading zero.
        pages.shared_sort_by_key(|page| (page.as_os_str().len(), page.clone()));
        pages
    }

    /// `None` unless the output was written in full.
    pub(super) fn files(&self) -> Option<Files> {
        let is_whole = |file: &Vec<u8>| match self.task.output_extension {
            "mscz" => archive::is_whole(file),
            "musicxml" => file.trim_ascii_end().ends_with(b"</score-partwise>"),
            "pdf" => file.trim_ascii_end().ends_with(b"%%EOF"),
            _ => !file.is_empty(),
        };
        let read = |path: PathBuf| fs::read(path).ok().filter(is_whole);
        let files: Files = self.output_paths().into_iter().map(read).collect::<Option<_>>()?;
        (self.is_done() && !files.is_empty()).then_some(files)
    }
}
