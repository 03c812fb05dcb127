import { resolve } from "node:path";
import { clone } from "../commands/clone/run.js";
import type { OpenOptions } from "../engine/api/options.js";
import { init } from "../engine/init.js";
import type { Monitor } from "../progress.js";
import { MONITOR } from "../spec/command.js";
import { flagless } from "../spec/options.js";
import { boolean, both, listener, record, such, valuesBy, wholeNumber, withoutNul, word } from "../validate.js";
import { requireFit, requireOptions } from "./arguments.js";
import { rethrow } from "./error.js";
import { Repository } from "./repository.js";
import { argumentsFor, environmentAt, invocationOf, Session } from "./session.js";
import { asBytes } from "./text.js";

type InitOptions = OpenOptions & { readonly initialBranch?: string; readonly bare?: boolean };
type CloneOptions = OpenOptions &
  Monitor & { readonly branch?: string; readonly depth?: number; readonly bare?: boolean };

const setting = such("a string", (value) => !(value instanceof Object) && value !== null);
const settings = flagless(
  both(
    record,
    valuesBy(() => setting),
  ),
);
const OPEN = { env: settings, config: settings, onMessage: flagless(listener), bare: flagless(boolean) };
const INIT = { ...OPEN, initialBranch: flagless(word) } satisfies Record<keyof InitOptions, unknown>;
const CLONE = { ...OPEN, ...MONITOR, branch: flagless(word), depth: flagless(wholeNumber) } satisfies Record<
  keyof CloneOptions,
  unknown
>;

async function open(directory: string, options: OpenOptions): Promise<Repository> {
  const session = new Session(environmentAt(directory, options));
  // A call that does nothing still fails where there is no repository.
  await session.run({ load: async () => () => {} });
  return new Repository(session);
}

/** Opens the repository that holds `directory`. */
export async function openRepository(directory: string, options: OpenOptions = {}): Promise<Repository> {
  requireFit(withoutNul, directory, "directory");
  // The options that made a repository can open it again.
  requireOptions({ ...INIT, ...CLONE }, options);
  return open(directory, options);
}

/** Creates a repository, or starts the log in an existing one. */
export async function initRepository(directory: string, options: InitOptions = {}): Promise<Repository> {
  requireFit(withoutNul, directory, "directory");
  requireOptions(INIT, options);
  const { initialBranch, bare } = options;
  await init(environmentAt(".", options), asBytes({ directory: resolve(directory), initialBranch, bare })).catch(
    rethrow,
  );
  return open(directory, options);
}

export async function cloneRepository(url: string, directory: string, options: CloneOptions = {}): Promise<Repository> {
  requireFit(word, url, "url");
  requireFit(withoutNul, directory, "directory");
  requireOptions(CLONE, options);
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
