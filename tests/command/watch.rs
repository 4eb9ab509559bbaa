//! `--watch`. Each test waits for what the command prints, and never for a fixed time.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use crate::native::mscx;
use crate::*;

const PATIENCE: Duration = Duration::from_secs(120);

struct Watching {
    child: Child,
    lines: Receiver<String>,
}

impl Watching {
    fn start(sandbox: &Sandbox, arguments: &str) -> Self {
        let (reader, writer) = std::io::pipe().unwrap();
        let child = Command::new(env!("CARGO_BIN_EXE_fjs"))
            .args(arguments.split(' '))
            .arg("--watch")
            .current_dir(sandbox.path(""))
            .stdin(Stdio::null())
            .stdout(writer.try_clone().unwrap())
            .stderr(writer)
            .spawn()
            .unwrap();
        let (sender, lines) = mpsc::channel();
        let read = BufReader::new(reader).lines().map_while(Result::ok);
        std::thread::spawn(move || read.map(|line| sender.send(line)).all(|sent| sent.is_ok()));
        Self { child, lines }
    }

    /// All that is printed up to the end of the next run.
    fn next_run(&self) -> String {
        let mut printed = String::new();
        loop {
            match self.lines.recv_timeout(PATIENCE) {
                Ok(line) if line.starts_with("watching for changes") => return printed,
                Ok(line) => printed += &(line.replace('\\', "/") + "\n"),
                Err(error) => panic!("{error} after\n{printed}"),
            }
        }
    }

    #[track_caller]
    fn expect(&self, words: &str) -> String {
        let printed = self.next_run();
        assert!(printed.contains(words), "no {words:?} in\n{printed}");
        printed
    }
}

impl Drop for Watching {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

impl Sandbox {
    /// Saves as MuseScore does, by renaming a complete file over the old one.
    fn save(&self, name: &str, bytes: impl AsRef<[u8]>) {
        self.write(".saving", bytes);
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        self.rename(".saving", name);
    }

    /// Wine refuses to replace a file during the moment in which the command reads its time.
    fn rename(&self, from: &str, to: &str) {
        let start = Instant::now();
        while let Err(error) = fs::rename(self.path(from), self.path(to)) {
            assert!(cfg!(windows) && start.elapsed() < PATIENCE, "{error}");
            std::thread::yield_now();
        }
    }
}

#[test]
fn it_survives_renaming_a_half_written_file_and_errors() {
    let sandbox = Sandbox::with(&[("a.xml", GOOD)]);
    let watching = Watching::start(&sandbox, "convert a.xml");
    watching.expect("wrote a.fjs.xml");
    sandbox.save("a.xml", score(BAD));
    watching.expect("error[");
    sandbox.rename("a.xml", ".a.xml,");
    let whole = score("{1/1 = C} C4'1/1 Bb4'7/4");
    let (first_half, second_half) = whole.split_at(whole.len() / 2);
    sandbox.save("a.xml", first_half);
    watching.expect("malformed-file");
    let mut file = fs::File::options().append(true).open(sandbox.path("a.xml")).unwrap();
    std::io::Write::write_all(&mut file, second_half).unwrap();
    drop(file);
    watching.expect("wrote a.fjs.xml");
    assert_eq!(sandbox.ratios("a.fjs.xml"), "1/1 7/4");
}

/// If the command's own writes counted as saves, a later run would list them or be one too many.
#[test]
fn only_the_users_saves_start_a_run() {
    for (command, done) in [
        ("convert . --in-place", "b.mscx"),
        ("convert . --to mscz", "b.fjs.mscz"),
        ("convert . -o out --to mscz", "out/new/b.mscz"),
        ("check . --fix", "b.mscx"),
    ] {
        let sandbox = Sandbox::with_file("a.mscx", mscx("3.01", "5/4"));
        let watching = Watching::start(&sandbox, command);
        watching.expect("1 of 1 score");
        for (name, ratio) in [("new/b.mscx", "5/4"), ("new/b.mscx", "81/64"), ("a.mscx", "81/64")] {
            sandbox.save(name, mscx("3.01", ratio));
            let printed = watching.next_run();
            let saved: Vec<_> = printed.lines().filter(|line| line.ends_with("saved")).collect();
            assert_eq!(saved, [format!("./{name} was saved")], "{command}");
            assert!(name == "a.mscx" || printed.contains(done), "{command}: {printed}");
            assert!(!printed.contains("converted 2"), "{command}: {printed}");
        }
    }
}

#[test]
fn a_scale_and_a_source_are_watched_too() {
    let sandbox = Sandbox::with(&[("a.xml", "{1/1 = C} C4 E4!5"), ("sources/a.xml", GOOD)]);
    let watching = Watching::start(&sandbox, "check a.xml --against sources/a.xml");
    watching.expect("0 errors");
    sandbox.save("sources/a.xml", score("{1/1 = C} C4'1/1 E4'81/64"));
    watching.expect("1 error");

    sandbox.write("b.xml", score("{1/1 = C} C4 E4"));
    let watching = Watching::start(&sandbox, "convert b.xml --scale b.scl");
    watching.expect("unreadable-file");
    sandbox.save("b.scl", "thirds\n2\n5/4\n2/1\n");
    watching.expect("2 of 2 notes tuned");
}

#[test]
fn engrave_watches_too() {
    let sandbox = Sandbox::with(&[("a.xml", GOOD)]);
    let watching = Watching::start(&sandbox, "engrave a.xml --musescore absent");
    watching.expect("musescore-missing");
    sandbox.save("a.xml", score(BAD));
    watching.expect("a.xml was saved");
}

#[test]
fn bad_usage_is_not_watched() {
    for command in ["convert - --watch", "check - --watch", "convert a.xml -o a.txt --watch"] {
        assert_eq!(Sandbox::with(&[("a.xml", GOOD)]).run(command).code, 2, "{command}");
    }
}

#[cfg(unix)]
#[test]
fn an_interrupt_ends_it() {
    let sandbox = Sandbox::with(&[("a.xml", GOOD)]);
    let mut watching = Watching::start(&sandbox, "check a.xml");
    watching.next_run();
    let signal = format!("kill -INT {}", watching.child.id());
    Command::new("sh").args(["-c", &signal]).status().unwrap();
    assert_eq!(watching.child.wait().unwrap().code(), Some(130));
    assert_eq!(sandbox.files(), "a.xml");
}
