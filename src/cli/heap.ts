import type { Workspace } from "../workspace/load.js";

const MANY_FILES = 30_000;

/**
 * On a machine with much memory, V8 lets the heap grow to four times what is in use before it collects. In a very
 * large workspace that is hundreds of megabytes; in any other, collecting sooner would only cost time.
 */
export async function keepHeapSmall({ listing }: Workspace): Promise<void> {
  if (listing.files.length > MANY_FILES) (await import("node:v8")).setFlagsFromString("--heap-growing-percent=30");
}
