// Stands in for the MuseScore 4 executable in tests, using webmscore: the
// engine of MuseScore 4.0.0 compiled to WebAssembly.
//
//   musescore4 --version
//   musescore4 -o OUT IN
//   musescore4 -j JOB.json     [{"in": IN, "out": OUT or [OUT, ...]}, ...]
//
// Run `npm install` in this folder first.
// Other flags are ignored. Exits 1 if a conversion failed, 2 on bad usage.
"use strict";

const fs = require("node:fs");
const path = require("node:path");

/**
 * The part of a webmscore score that is used here.
 * @typedef {object} Score
 * @property {() => Promise<number>} npages
 * @property {() => Promise<string>} saveXml
 * @property {() => Promise<Uint8Array>} saveMxl
 * @property {(format: "mscz" | "mscx") => Promise<Uint8Array>} saveMsc
 * @property {() => Promise<Uint8Array>} savePdf
 * @property {() => Promise<Uint8Array>} saveMidi
 * @property {(page: number, background: boolean) => Promise<string>} saveSvg
 * @property {(page: number, background: boolean, transparent: boolean) => Promise<Uint8Array>} savePng
 */
/** @typedef {{ load(format: string, data: Uint8Array): Promise<Score> }} Engine */
/** @typedef {{ input: string, outputs: string[] }} Job */
/** @typedef {(score: Score, page: number) => Promise<string | Uint8Array>} Save */

const VERSION = "MuseScore4 4.0.0";
const USAGE = "usage: musescore4 --version | -o OUT IN | -j JOB.json";

/** @type {Record<string, { save: Save, paged?: boolean } | undefined>} */
const FORMATS = {
  musicxml: { save: (score) => score.saveXml() },
  xml: { save: (score) => score.saveXml() },
  mxl: { save: (score) => score.saveMxl() },
  mscz: { save: (score) => score.saveMsc("mscz") },
  mscx: { save: (score) => score.saveMsc("mscx") },
  pdf: { save: (score) => score.savePdf() },
  mid: { save: (score) => score.saveMidi() },
  png: { save: (score, page) => score.savePng(page, true, false), paged: true },
  svg: { save: (score, page) => score.saveSvg(page, true), paged: true },
};

/** Ignored flags that take a value, which must not be taken for the input. */
const IGNORED_WITH_VALUE = new Set([
  "-b", "--bitrate",
  "-D", "--monitor-resolution",
  "-M", "--midi-operations",
  "-platform",
  "-r", "--image-resolution",
  "-S", "--style",
  "-T", "--trim-image",
]);

class UsageError extends Error {}

/** @param {string} file */
function extension(file) {
  return path.extname(file).slice(1).toLowerCase();
}

/** @param {unknown} error */
function describe(error) {
  return error instanceof Error ? error.message : String(error);
}

/**
 * @param {string} file
 * @returns {Job[]}
 */
function readJobs(file) {
  const entries = JSON.parse(fs.readFileSync(file, "utf8"));
  if (!Array.isArray(entries)) {
    throw new UsageError(`${file} is not a list of jobs`);
  }
  return entries.map((entry) => {
    const job = { input: entry?.in, outputs: [entry?.out].flat() };
    if (![job.input, ...job.outputs].every((name) => typeof name === "string")) {
      throw new UsageError(`each job in ${file} needs file names for "in" and "out"`);
    }
    return job;
  });
}

/**
 * @param {string[]} args
 * @returns {Job[]}
 */
function parseArguments(args) {
  const inputs = [];
  let output;
  let jobFile;
  for (let i = 0; i < args.length; i++) {
    const arg = args[i];
    if (arg === "-o" || arg === "--export-to") output = args[++i];
    else if (arg === "-j" || arg === "--job") jobFile = args[++i];
    else if (IGNORED_WITH_VALUE.has(arg)) i++;
    else if (!arg.startsWith("-")) inputs.push(arg);
  }
  if (jobFile) return readJobs(jobFile);
  if (output && inputs.length === 1) return [{ input: inputs[0], outputs: [output] }];
  throw new UsageError(USAGE);
}

/** @returns {Promise<Engine>} */
async function startEngine() {
  // Where `fetch` exists, webmscore calls it on the path of its .wasm file and fails.
  Reflect.deleteProperty(globalThis, "fetch");
  // Required by its resolved path, so that tsc does not check the untyped bundle.
  const engine = require(require.resolve("webmscore"));
  await engine.ready;
  return engine;
}

/**
 * Writes one output; pictures go a page a file, `name-1.png`, `name-2.png`.
 * @param {Score} score
 * @param {string} output
 */
async function write(score, output) {
  const format = FORMATS[extension(output)];
  if (!format) throw new Error(`cannot write ${output}: unknown format`);
  if (!format.paged) {
    fs.writeFileSync(output, await format.save(score, 0));
    return;
  }
  const { dir, name, ext } = path.parse(output);
  const pages = await score.npages();
  for (let page = 0; page < pages; page++) {
    fs.writeFileSync(path.join(dir, `${name}-${page + 1}${ext}`), await format.save(score, page));
  }
}

/**
 * @param {Engine} engine
 * @param {Job} job
 */
async function convert(engine, { input, outputs }) {
  const score = await engine.load(extension(input), fs.readFileSync(input));
  // The score is never freed: after `score.destroy()`, the next job can crash.
  for (const output of outputs) await write(score, output);
}

/** @param {string[]} args */
async function main(args) {
  if (args.includes("--version") || args.includes("-v")) {
    console.log(VERSION);
    return;
  }
  const jobs = parseArguments(args);
  const engine = await startEngine();
  for (const job of jobs) {
    try {
      await convert(engine, job);
    } catch (error) {
      console.error(`musescore4: ${job.input}: ${describe(error)}`);
      process.exitCode = 1;
    }
  }
}

main(process.argv.slice(2)).catch((error) => {
  console.error(`musescore4: ${describe(error)}`);
  process.exitCode = error instanceof UsageError ? 2 : 1;
});
