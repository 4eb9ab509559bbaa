// Stands in for the MuseScore 4 executable in tests, using webmscore: the
// engine of MuseScore 4.0.0 compiled to WebAssembly.
//
//   musescore4 --version
//   musescore4 -o OUT IN
//   musescore4 -j JOB.json     [{"in": IN, "out": OUT}, ...]
//
// It is as strict as the desktop program, where the engine alone is not: it
// skips a job whose "out" is a list without a word, refuses a file of a newer
// format unless given -f, and rejects a flag that it does not know.
// It accepts -r but cannot honour it, and it writes no sound.
//
// Run `npm install` in this folder first.
// Exits 1 if a conversion failed, 2 on bad usage.
"use strict";

const fs = require("node:fs");
const path = require("node:path");
const zlib = require("node:zlib");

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
/** @typedef {{ input: string, output: string }} Job */
/** @typedef {(score: Score, page: number) => Promise<string | Uint8Array>} Save */

const VERSION = "MuseScore4 4.0.0";
const NEWEST_FORMAT = 4.0;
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

const FORCE = ["-f", "--force"];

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
  if (!entries.every((entry) => typeof entry?.in === "string" && entry.out)) {
    throw new UsageError(`each job in ${file} needs file names for "in" and "out"`);
  }
  return entries
    .filter((entry) => typeof entry.out === "string")
    .map((entry) => ({ input: entry.in, output: entry.out }));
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
    else if (!FORCE.includes(arg)) throw new UsageError(`unknown option ${arg}`);
  }
  if (jobFile) return readJobs(jobFile);
  if (output && inputs.length === 1) return [{ input: inputs[0], output }];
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
 * The main score in a `.mscz`, found through the zip's central directory.
 * @param {Buffer} zip
 * @returns {Buffer}
 */
function mainScore(zip) {
  const end = zip.lastIndexOf("PK\x05\x06", undefined, "latin1");
  let entry = zip.readUInt32LE(end + 16);
  for (let left = zip.readUInt16LE(end + 10); left > 0; left--) {
    const [name, extra, comment] = [28, 30, 32].map((at) => zip.readUInt16LE(entry + at));
    if (/^[^/]*\.mscx$/.test(zip.toString("utf8", entry + 46, entry + 46 + name))) {
      const header = zip.readUInt32LE(entry + 42);
      const start = header + 30 + zip.readUInt16LE(header + 26) + zip.readUInt16LE(header + 28);
      const data = zip.subarray(start, start + zip.readUInt32LE(entry + 20));
      return zip.readUInt16LE(entry + 10) === 0 ? data : zlib.inflateRawSync(data);
    }
    entry += 46 + name + extra + comment;
  }
  throw new Error("there is no score in this archive");
}

/**
 * @param {Engine} engine
 * @param {Job} job
 * @param {boolean} isForced
 */
async function convert(engine, { input, output }, isForced) {
  const data = fs.readFileSync(input);
  const xml = extension(input) === "mscz" ? mainScore(data) : data;
  const format = /<museScore version="([\d.]+)"/.exec(xml.toString("utf8", 0, 1000))?.[1];
  if (Number(format) > NEWEST_FORMAT && !isForced) {
    throw new Error("this file was saved using a newer version of MuseScore");
  }
  // The score is never freed: after `score.destroy()`, the next job can crash.
  await write(await engine.load(extension(input), data), output);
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
      await convert(engine, job, args.some((arg) => FORCE.includes(arg)));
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
