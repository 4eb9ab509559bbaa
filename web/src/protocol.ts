// What the page and its worker say to each other. The results mirror the types in wasm/src.

export type Job = "convert" | "check" | "fix" | "ratios";

export interface Settings {
  /** The value of each control in the form, by its name. */
  values: Record<string, string>;
  scale?: Blob | undefined;
  /** The score that a check compares with. */
  source?: Blob | undefined;
}

export interface Message {
  severity: "error" | "warning" | "note";
  code: string;
  place?: string | null;
  cause: string;
  note?: string | null;
  cure: string | null;
}

export interface Summary {
  notes: number;
  tuned: number;
  respelled: number;
  marks: number;
  key_entries: number;
  lines: number;
}

export interface Report {
  messages: Message[];
  summary?: Summary | null;
  checked?: { notes: number; compared: number; fixed: number } | null;
  output?: Blob | undefined;
}

export interface Point {
  name: string;
  ratio: string | null;
  cents: number;
  hz: number;
  count: number;
  threes: number;
  fives: number;
  plane: string;
}

export interface Note {
  /** In quarter notes, as the length is. */
  start: number;
  length: number;
  bar: string;
  hz: number;
  tempered: number;
  point: number;
}

export interface Music {
  points: Point[];
  notes: Note[];
}

export interface Answer {
  reading: string;
  ratio: string | null;
  interval: string;
  note: string;
  cents: number;
  spokenInterval: string;
  spokenNote: string;
  hz: number;
  tonicHz: number;
}

/** The functions that the worker runs for the page. */
export interface Calls {
  run(job: Job, score: Blob, settings: Settings): Promise<Report>;
  music(score: Blob, settings: Settings): Promise<Music | null>;
  calculate(
    expression: string,
    tonic: string,
    dialect: string,
  ): Promise<{ Ok: Answer[] } | { Err: Message }>;
  zip(files: [name: string, content: Blob][]): Promise<Blob>;
}

export interface Request {
  name: keyof Calls;
  parameters: unknown[];
}

export type Reply = { value: unknown } | { failure: Failure };

/** Why the worker gave no result. */
export type Failure = "not-loaded" | "unreadable" | "too-large" | "crashed";

/** WebAssembly has at most 4 GiB, and a phone far less. A score takes about four times its size. */
export const LARGEST_FILE_MIB = 256;
