import { defineSubcommands } from "../../spec/command.js";

const script = { usage: [], options: {}, maxOperands: 0 };

export const spec = defineSubcommands({
  summary: "Print the completion script for a shell",
  example: 'eval "$(reel completions bash)"',
  repository: "optional",
  forms: { bash: { ...script, usage: ["completions (bash | zsh | fish)"] }, zsh: script, fish: script },
});
