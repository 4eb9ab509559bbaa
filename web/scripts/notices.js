// Writes dist/licences.txt: the licence of fjs, and of each crate and package in the page.

import { execFileSync } from "node:child_process";
import { readFileSync, readdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

/** @typedef {{ name: string, licence: string, folder: string }} Part */
/** @typedef {{ name: string, version: string, license: string, manifest_path: string }} Crate */
/** @typedef {{ version: string, license: string, dependencies?: Record<string, string> }} Package */

const TARGET = "wasm32-unknown-unknown";

/** @type {(text: string) => unknown} */
const parseJson = JSON.parse;

/** @param {string} command */
function cargo(command) {
  return execFileSync("cargo", command.split(" "), { encoding: "utf8", maxBuffer: 2 ** 26 });
}

/** @returns {Part[]} */
function crates() {
  const tree = cargo(`tree -p fjs-wasm --target ${TARGET} -e normal,no-proc-macro --prefix none`);
  const linked = new Set(tree.split("\n").map((line) => line.split(" ", 2).join(" ")));
  const json = cargo(`metadata --format-version 1 --filter-platform ${TARGET}`);
  return /** @type {{ packages: Crate[] }} */ (parseJson(json)).packages
    .filter(({ name, version }) => name !== "fjs-wasm" && linked.has(`${name} v${version}`))
    .map(({ name, version, license, manifest_path }) => ({
      name: `${name} ${version}`,
      licence: license,
      folder: dirname(manifest_path),
    }));
}

/** @returns {Part[]} */
function packages() {
  /** @param {string} folder */
  const manifest = (folder) =>
    /** @type {Package} */ (parseJson(readFileSync(join(folder, "package.json"), "utf8")));
  const names = new Set(Object.keys(manifest(".").dependencies ?? {}));
  const parts = [];
  // A set's loop also visits what is added during it.
  for (const name of names) {
    const folder = join("node_modules", name);
    const { version, license, dependencies = {} } = manifest(folder);
    parts.push({ name: `${name} ${version}`, licence: license, folder });
    for (const other of Object.keys(dependencies))
      if (!other.startsWith("@types/")) names.add(other);
  }
  return parts;
}

/** @param {Part} part */
function notice({ name, licence, folder }) {
  const files = readdirSync(folder, { withFileTypes: true })
    .filter((file) => file.isFile() && /^(licen[cs]e|copying|copyright|notice)/i.test(file.name))
    .map((file) => readFileSync(join(folder, file.name), "utf8").trim());
  return [`${"=".repeat(80)}\n${name}: ${licence}`, ...files].join("\n\n");
}

const introduction = `This page is made of the parts below, and of Rust's standard library (MIT OR Apache-2.0).
Where a part offers MIT or another licence, it is used under MIT.`;
// The byte order mark tells a browser the encoding, which a static host may not.
writeFileSync(
  "dist/licences.txt",
  `\ufeff${[introduction, ...[...crates(), ...packages()].map(notice)].join("\n\n")}\n`,
);
