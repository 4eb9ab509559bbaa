//! `--watch`, which runs a command again whenever one of its inputs is saved.
//!
//! An event from the operating system is only a reason to look. What counts is whether a file
//! differs from the journal of the last run. So it does not matter how a program saves, and the
//! command's own writes, which are in the journal, never start another run.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Sender};
use std::thread;
use std::time::Duration;

use notify::{Event, RecommendedWatcher, RecursiveMode, Watcher};

use super::journal::{self, Journal, Revision, Revisions};
use super::outcome::{Outcome, UsageError};
use super::paths::canonical_path;
use super::{inputs, interrupt, report, terminal};

/// How long a file must stay the same before its save is taken to be complete.
const SETTLING_TIME: Duration = Duration::from_millis(200);
/// How often to look without an event, since network drives send none.
const POLLING_INTERVAL: Duration = Duration::from_secs(5);

/// The arguments of a command, with `--watch` added.
#[derive(clap::Args)]
#[group(skip)]
pub(super) struct Watched<A: clap::Args> {
    /// Run again each time that an input is saved, until Ctrl-C
    #[arg(long, display_order = 800)]
    watch: bool,
    #[command(flatten)]
    arguments: A,
}

impl<A: clap::Args> Watched<A> {
    pub(super) fn run(
        &self,
        command: fn(&A, bool) -> anyhow::Result<Outcome>,
        quiet: bool,
    ) -> anyhow::Result<Outcome> {
        if !self.watch {
            return command(&self.arguments, quiet);
        }
        interrupt::install_handler();
        let status = |line: &str| {
            if !quiet {
                terminal::eprint(&format!("{}\n", terminal::printable(line)));
            }
        };
        let (mut done, mut is_first_run) = (Revisions::new(), true);
        loop {
            journal::start(done);
            let result = command(&self.arguments, quiet);
            let journal = journal::finish();
            let is_complete = result.is_ok();
            match result {
                Err(error) if is_first_run && error.is::<UsageError>() => return Err(error),
                Err(error) => report::print_error(&error),
                Ok(_) => {}
            }
            status("watching for changes; press Ctrl-C to stop");
            let saves = wait_for_saves(&journal);
            saves.keys().for_each(|path| status(&format!("{} was saved", path.display())));
            // A new scale or source bears on every score.
            let has_only_scores = saves.values().all(|save| save.is_input);
            done =
                if is_complete && has_only_scores { journal.revisions } else { Revisions::new() };
            is_first_run = false;
        }
    }
}

#[derive(PartialEq)]
struct Save {
    revision: Revision,
    /// False for a file that an option names, such as a scale.
    is_input: bool,
}

fn wait_for_saves(journal: &Journal) -> BTreeMap<PathBuf, Save> {
    let (sender, events) = mpsc::channel();
    // If the system has no watches to spare, polling still finds each save.
    let _watcher = watch_folders(journal, sender.clone());
    let mut saves = find_saves(journal);
    loop {
        if saves.is_empty() {
            let _ = events.recv_timeout(POLLING_INTERVAL);
        }
        thread::sleep(SETTLING_TIME);
        events.try_iter().for_each(drop);
        let earlier = std::mem::replace(&mut saves, find_saves(journal));
        if !saves.is_empty() && saves == earlier {
            return saves;
        }
    }
}

/// The files that are new or changed. A missing one is left out, since many programs move the old
/// file away before they put the new one in its place.
fn find_saves(journal: &Journal) -> BTreeMap<PathBuf, Save> {
    let inputs = inputs::find(&journal.arguments, journal.output_folder.as_deref());
    let inputs = inputs.iter().map(|input| (&input.path, true));
    let save = |(path, is_input): (&PathBuf, bool)| {
        let revision = Revision::of(path)?;
        let is_known = journal.revisions.get(&canonical_path(path)) == Some(&Some(revision));
        (!is_known).then(|| (path.clone(), Save { revision, is_input }))
    };
    // Of two entries for one path, the later is kept.
    journal.read.iter().map(|path| (path, false)).chain(inputs).filter_map(save).collect()
}

/// Watches folders and not files, since a watch on a file ends when another is renamed over it.
fn watch_folders(journal: &Journal, sender: Sender<()>) -> notify::Result<RecommendedWatcher> {
    let mut watcher = notify::recommended_watcher(move |event: notify::Result<Event>| {
        // Looking for saves opens the folders, which must not be a reason to look again.
        if !event.is_ok_and(|event| event.kind.is_access()) {
            let _ = sender.send(());
        }
    })?;
    let paths = journal.arguments.iter().chain(&journal.read).map(|path| canonical_path(path));
    let (trees, files): (BTreeSet<PathBuf>, BTreeSet<PathBuf>) =
        paths.partition(|path| path.is_dir());
    let is_outside_trees = |folder: &&Path| !trees.iter().any(|tree| folder.starts_with(tree));
    let folders: BTreeSet<&Path> =
        files.iter().filter_map(|file| file.parent()).filter(is_outside_trees).collect();
    // A folder that cannot be watched, perhaps because it does not exist yet, is left to polling.
    folders.iter().for_each(|folder| drop(watcher.watch(folder, RecursiveMode::NonRecursive)));
    trees.iter().for_each(|tree| drop(watcher.watch(tree, RecursiveMode::Recursive)));
    Ok(watcher)
}
