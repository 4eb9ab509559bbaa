import { defineConfig } from "vite";

export default defineConfig({
  // Relative addresses let the page be served under any path.
  base: "./",
  build: {
    // The page's content security policy lets it fetch no data: address.
    assetsInlineLimit: 0,
    // The renderer is one large file, which is fetched only for a preview.
    chunkSizeWarningLimit: 1600,
  },
  worker: { format: "es" },
});
