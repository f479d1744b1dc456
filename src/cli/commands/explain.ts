import { explainKey } from "../../explain/key.js";
import { explanationText } from "../../explain/key-text.js";
import { explainAll } from "../../explain/table.js";
import { tableSummary, tableText } from "../../explain/table-text.js";
import { openWorkspace } from "../../remote/open.js";
import { defineCommand } from "../command.js";

export const command = defineCommand({
  positionals: { key: { type: "string", describe: "A pin (default: a table of all pins against repos)" } },
  examples: [
    ["pomgen explain", "Show every pin in every repo"],
    ["pomgen explain java.release", "Show where it is set, overridden and used"],
    ["pomgen explain db.url --profile prod", "Explain it for a profile"],
  ],
  async run({ key }, { options, verbose, colors }) {
    const workspace = await openWorkspace(options);
    if (key === undefined) {
      const { table, diagnostics } = explainAll(workspace);
      const text = tableText(table, process.stdout.columns || Infinity, colors);
      return { diagnostics, text, summary: tableSummary(table), json: { ...table } };
    }
    const { explanation, diagnostics } = explainKey(workspace, key, options);
    return {
      diagnostics,
      text: explanation && explanationText(explanation, verbose, colors),
      json: { ...explanation },
    };
  },
});
