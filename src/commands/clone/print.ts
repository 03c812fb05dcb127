import { usageError } from "../../spec/parse.js";
import { implement } from "../../terminal/command.js";
import { remoteMessages } from "../../terminal/work/narration.js";
import { clone } from "./run.js";
import { spec } from "./spec.js";

export const command = implement(spec, async ({ environment, ui, invocation }, args, options) => {
  const [url, directory, extra] = args.words;
  if (url === undefined || extra !== undefined)
    throw usageError("give a repository to clone, and at most one directory");
  const quiet = args.flag("quiet");
  await clone(environment, quiet ? { ...invocation, monitor: {} } : invocation, {
    ...options,
    url,
    directory,
    link: !args.flag("no-local"),
    onMessage: remoteMessages({ ui }),
    onStart: (name) => quiet || ui.note(`Cloning into ${options.bare ? "bare repository " : ""}'${name}'...`),
  });
});
