// Takes the scores that are chosen, runs the job on each, and shows what came of it.

import { startCalculator } from "./calculator";
import { find } from "./dom";
import { call, failureMessage } from "./library";
import { showMusic } from "./listen";
import { showPreview } from "./preview";
import type { Job, Message, Settings } from "./protocol";
import {
  bringResultIntoView,
  offerDownload,
  outputName,
  showResults,
  showWorking,
} from "./results";
import type { Result } from "./results";
import { offerSamples } from "./samples";
import { chooseJob, chosenJob, chosenSettings, watchSettings } from "./settings";

let files: File[] = [];
/** Goes up with each change of files or options, so that work on the old ones is dropped. */
let version = 0;
let selected: Result | undefined;

function markOutdated(): void {
  version++;
  selected = undefined;
  if (files.length) showWorking(files);
}

async function run(job: Job): Promise<void> {
  markOutdated();
  const [started, settings, results] = [version, chosenSettings(), [] as Result[]];
  for (const file of files) {
    const report = await call("run", job, file, settings).catch((error: unknown) => ({
      messages: [failureMessage(error)],
    }));
    if (started !== version) return;
    const taken = results.map((result) => result.outputName);
    results.push({ ...report, file, job, outputName: outputName(file.name, job, taken) });
  }
  const outputs = results.flatMap(({ outputName, output }): [string, Blob][] =>
    output ? [[outputName, output]] : [],
  );
  let download = outputs[0];
  if (download && results.length > 1) {
    download = await call("zip", outputs).then(
      (zip): [string, Blob] => ["scores.zip", zip],
      (error: unknown) => {
        for (const result of results) result.messages.push(failureMessage(error));
        return undefined;
      },
    );
    if (started !== version) return;
  }
  if (download) offerDownload(...download);
  if (results.length) showResults(results, (result) => void show(result, settings));
}

async function show(result: Result, settings: Settings): Promise<void> {
  selected = result;
  const { job, file, output } = result;
  const notes = (result.summary ?? result.checked)?.notes;
  // A conversion's input, read with its options, has the pitches of its output. A score that has
  // gone back to ratios states all that is needed to read it.
  const score = job === "convert" ? file : (output ?? file);
  const reading = job === "ratios" ? { values: {} } : settings;
  const music = notes ? await call("music", score, reading).catch(() => null) : null;
  if (selected !== result) return;
  showMusic(music);
  showPreview(notes ? { score: output ?? file, name: file.name, notes } : undefined);
}

function open(chosen: File[]): void {
  if (!chosen.length) return;
  files = chosen;
  void run(chosenJob());
  bringResultIntoView();
}

function showMissingSample(name: string): void {
  const cure = "check your connection, and press its button again";
  const message: Message = {
    severity: "error",
    code: "not-loaded",
    cause: "the sample could not be loaded",
    cure,
  };
  const file = new File([], name);
  files = [];
  markOutdated();
  showWorking([file]);
  bringResultIntoView();
  showResults(
    [{ file, job: "convert", outputName: name, messages: [message] }],
    (result) => void show(result, { values: {} }),
  );
}

function acceptDrops(): void {
  // The options' own file inputs take what is dropped on them.
  const isOurs = (event: DragEvent): boolean =>
    Boolean(event.dataTransfer?.types.includes("Files")) &&
    !(event.target instanceof HTMLInputElement && event.target.type === "file");
  const highlight = (isOn: boolean): boolean =>
    find("drop", HTMLElement).classList.toggle("over", isOn);
  addEventListener("dragover", (event) => {
    if (highlight(isOurs(event))) event.preventDefault();
  });
  addEventListener("dragleave", () => highlight(false));
  addEventListener("drop", (event) => {
    highlight(false);
    if (!isOurs(event)) return;
    event.preventDefault();
    open([...(event.dataTransfer?.files ?? [])]);
  });
}

const input = find("scores", HTMLInputElement);
input.addEventListener("change", () => {
  open([...(input.files ?? [])]);
  // Otherwise choosing the same file again, after editing it, would do nothing.
  input.value = "";
});
find("fix", HTMLElement).addEventListener("click", () => void run("fix"));
acceptDrops();
watchSettings(markOutdated, () => void run(chosenJob()));
offerSamples((file, job) => {
  chooseJob(job);
  open([file]);
}, showMissingSample);
startCalculator();
