import { bashScript } from "../../cli/completions/bash.js";
import { fishScript } from "../../cli/completions/fish.js";
import { outlineCommands } from "../../cli/completions/outline.js";
import { zshScript } from "../../cli/completions/zsh.js";
import { usageError } from "../../spec/parse.js";
import { defineCommand } from "../../terminal/command.js";

const SCRIPTS = { bash: bashScript, zsh: zshScript, fish: fishScript } as const;

export const command = defineCommand({
  summary: "Print the completion script for a shell",
  usage: ["completions (bash | zsh | fish)"],
  example: 'eval "$(reel completions bash)"',
  repository: "optional",
  options: {},
  async run({ ui }, args): Promise<void> {
    const [shell, extra] = args.words;
    const script = Object.entries(SCRIPTS).find(([name]) => name === shell)?.[1];
    if (!script || extra !== undefined) throw usageError("name one shell: bash, zsh or fish");
    ui.write(script(await outlineCommands()));
  },
});
