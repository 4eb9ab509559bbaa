// The size of what a visitor fetches.

import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";

/** Bytes after gzip at its default level, which is what most static hosts send. */
export function compressedSizes(): { page: number; renderer: number } {
  const dist = join(import.meta.dirname, "../dist");
  const sizes = { page: 0, renderer: 0 };
  for (const name of readdirSync(dist, { recursive: true, encoding: "utf8" })) {
    if (!/\.(html|css|js|wasm|svg|png)$/.test(name)) continue;
    sizes[name.includes("draw-") ? "renderer" : "page"] += gzipSync(
      readFileSync(join(dist, name)),
    ).length;
  }
  return sizes;
}
