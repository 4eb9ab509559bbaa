// The buttons that load the project's samples.

import { button, find } from "./dom";
import type { Job } from "./protocol";

const URLS = import.meta.glob<string>(["../../samples/*.{musicxml,mscz}", "!**/*.{fjs,ratios}.*"], {
  query: "?url",
  import: "default",
  eager: true,
});

const SAMPLES: [label: string, file: string, job: Job][] = [
  ["Chorale", "chorale.musicxml", "convert"],
  ["Bach prelude", "bach-prelude.musicxml", "convert"],
  ["Duo", "duo.musicxml", "convert"],
  ["Harmonic series", "harmonic-series.musicxml", "convert"],
  ["Dense chords", "dense-chords.musicxml", "convert"],
  ["Key and line", "key-and-line.musicxml", "convert"],
  ["Helmholtz-Ellis signs", "heji.musicxml", "convert"],
  ["MuseScore hymn", "hymn.mscz", "convert"],
  ["Slips to check", "slips.musicxml", "check"],
];

async function fetchSample(name: string): Promise<File> {
  const response = await fetch(URLS[`../../samples/${name}`] ?? name);
  if (!response.ok) throw new Error(response.statusText);
  return new File([await response.blob()], name);
}

export function offerSamples(
  open: (file: File, job: Job) => void,
  failed: (name: string) => void,
): void {
  for (const [label, name, job] of SAMPLES) {
    const load = (): void => {
      fetchSample(name).then(
        (file) => {
          open(file, job);
        },
        () => {
          failed(name);
        },
      );
    };
    find("samples", HTMLElement).append(button("chip", load, label));
  }
}
