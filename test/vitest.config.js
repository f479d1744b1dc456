import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

export default defineConfig({
  root: fileURLToPath(new URL("..", import.meta.url)),
  test: {
    include: ["test/**/*.test.js"],
    // Many tests start Maven, and on an empty local repository it downloads its plugins first.
    testTimeout: 600_000,
    hookTimeout: 600_000,
  },
});
