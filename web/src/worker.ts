// Runs the WebAssembly away from the page's own thread.

import { zipSync } from "fflate";
import duo from "../../samples/duo.musicxml?raw";
import init, * as fjs from "../generated/fjs_wasm";
import { LARGEST_FILE_MIB } from "./protocol";
import type { Calls, Failure, Music, Reply, Report, Request } from "./protocol";

class Failed extends Error {
  constructor(readonly failure: Failure) {
    super(failure);
  }
}

const WARM_UP_ROUNDS = 60;
let hasScore = false;

/**
 * A browser optimises WebAssembly only once it has run for a while. So until the user has chosen a
 * score, this converts a sample, which makes the first large score quicker.
 */
function warmUp(rounds: number): void {
  if (hasScore || rounds === 0) return;
  fjs.run("convert", new TextEncoder().encode(duo), "{}").free();
  setTimeout(warmUp, 0, rounds - 1);
}

const isLoaded = init().then(
  () => {
    setTimeout(warmUp, 0, WARM_UP_ROUNDS);
    return true;
  },
  () => false,
);

async function read(file: Blob): Promise<Uint8Array> {
  if (file.size > LARGEST_FILE_MIB * 2 ** 20) throw new Failed("too-large");
  try {
    return new Uint8Array(await file.arrayBuffer());
  } catch {
    throw new Failed("unreadable");
  }
}

/** With no type of its own, a download could get an extension from the browser. */
function download(bytes: Uint8Array, type = "application/octet-stream"): Blob {
  return new Blob([bytes as Uint8Array<ArrayBuffer>], { type });
}

const calls: Calls = {
  async run(job, score, { values, scale, source }) {
    hasScore = true;
    const outcome = fjs.run(
      job,
      await read(score),
      JSON.stringify(values),
      scale && (await read(scale)),
      source && (await read(source)),
    );
    const report = JSON.parse(outcome.report()) as Report;
    const bytes = outcome.takeBytes();
    outcome.free();
    return { ...report, output: bytes && download(bytes) };
  },

  async music(score, { values, scale }) {
    const json = fjs.music(await read(score), JSON.stringify(values), scale && (await read(scale)));
    return JSON.parse(json) as Music | null;
  },

  calculate(expression, tonic, dialect) {
    const json = fjs.calculate(expression, tonic, dialect);
    return Promise.resolve(JSON.parse(json) as Awaited<ReturnType<Calls["calculate"]>>);
  },

  async zip(files) {
    const members: Record<string, Uint8Array> = {};
    for (const [name, content] of files)
      members[name] = new Uint8Array(await content.arrayBuffer());
    return download(zipSync(members), "application/zip");
  },
};

async function answer({ name, parameters }: Request): Promise<Reply> {
  if (!(await isLoaded)) return { failure: "not-loaded" };
  try {
    return { value: await (calls[name] as (...all: unknown[]) => Promise<unknown>)(...parameters) };
  } catch (error) {
    return { failure: error instanceof Failed ? error.failure : "crashed" };
  }
}

addEventListener("message", (event: MessageEvent<Request>) => {
  void answer(event.data).then((reply) => {
    postMessage(reply);
  });
});
