import { type Context, implement } from "../../terminal/command.js";
import { bashScript } from "./print/bash.js";
import { fishScript } from "./print/fish.js";
import { outlineOf } from "./print/outline.js";
import { zshScript } from "./print/zsh.js";
import { spec } from "./spec.js";

const print =
  (script: typeof bashScript) =>
  async ({ ui, loadSpecs }: Context): Promise<void> =>
    ui.write(script((await loadSpecs()).map(outlineOf)));

export const command = implement(spec, { bash: print(bashScript), zsh: print(zshScript), fish: print(fishScript) });
