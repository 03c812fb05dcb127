import { resolve } from "node:path";
import { clone } from "../commands/clone/run.js";
import type { OpenOptions } from "../engine/api/options.js";
import { init } from "../engine/init.js";
import type { Monitor } from "../progress.js";
import {
  type Check,
  type Checks,
  count,
  flag,
  listener,
  MONITOR,
  optionsOf,
  record,
  such,
  text,
  word,
} from "../spec/checks.js";
import { rethrow } from "./error.js";
import { Repository } from "./repository.js";
import { argumentsFor, environmentAt, invocationOf, ProgramSession } from "./session.js";
import { asBytes } from "./text.js";

type InitOptions = OpenOptions & { readonly initialBranch?: string; readonly bare?: boolean };
type CloneOptions = OpenOptions &
  Monitor & { readonly branch?: string; readonly depth?: number; readonly bare?: boolean };

const settings: Check = (value, name) => {
  record(value, name);
  for (const [key, setting] of Object.entries(value as object))
    such("a string", () => !(setting instanceof Object) && setting !== null)(setting, `${name}.${key}`);
};
const OPEN: Checks<OpenOptions> = { env: settings, config: settings, onMessage: listener };

const INIT: Checks<InitOptions> = { ...OPEN, initialBranch: word, bare: flag };
const CLONE: Checks<CloneOptions> = { ...OPEN, ...MONITOR, branch: word, depth: count, bare: flag };

async function open(directory: string, options: OpenOptions): Promise<Repository> {
  const session = new ProgramSession(environmentAt(directory, options));
  // A call that does nothing still fails where there is no repository.
  await session.run({ name: "nothing", load: async () => () => {} });
  return new Repository(session);
}

/** Opens the repository that holds `directory`. */
export async function openRepository(directory: string, options: OpenOptions = {}): Promise<Repository> {
  text(directory, "directory");
  // The options that made a repository can open it again.
  optionsOf<InitOptions & CloneOptions>({ ...INIT, ...CLONE })(options, "options");
  return open(directory, options);
}

/** Creates a repository, or starts the log in an existing one. */
export async function initRepository(directory: string, options: InitOptions = {}): Promise<Repository> {
  text(directory, "directory");
  optionsOf<InitOptions>(INIT)(options, "options");
  const { initialBranch, bare } = options;
  await init(environmentAt(".", options), asBytes({ directory: resolve(directory), initialBranch, bare })).catch(
    rethrow,
  );
  return open(directory, options);
}

export async function cloneRepository(url: string, directory: string, options: CloneOptions = {}): Promise<Repository> {
  word(url, "url");
  text(directory, "directory");
  optionsOf<CloneOptions>(CLONE)(options, "options");
  const { branch, depth, bare } = options;
  const environment = environmentAt(".", options);
  const wanted = asBytes({ branch, depth, bare, url, directory: resolve(directory) });
  try {
    await clone(environment, invocationOf(["clone"], argumentsFor(environment, options)), {
      ...wanted,
      onMessage: environment.warn,
    });
  } catch (error) {
    rethrow(error);
  }
  return open(directory, options);
}
