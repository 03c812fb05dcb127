import { resolve } from "node:path";
import { init } from "../operations/init.js";
import { clone } from "../operations/remotes/clone.js";
import type { Monitor } from "../progress.js";
import { flagsOf } from "./command-line.js";
import { rethrow } from "./error.js";
import type { OpenOptions } from "./options.js";
import { Repository } from "./repository.js";
import { environmentAt, invocationOf, ProgramSession } from "./session.js";
import { asBytes, bytesOf } from "./text.js";

/** Opens the repository that holds `directory`. */
export async function openRepository(directory: string, options: OpenOptions = {}): Promise<Repository> {
  const session = new ProgramSession(environmentAt(directory, options));
  // A call that does nothing still fails where there is no repository.
  await session.run(Promise.resolve(() => {}));
  return new Repository(session);
}

/** Creates a repository, or starts the log in an existing one. */
export async function initRepository(
  directory: string,
  options: OpenOptions & { readonly initialBranch?: string; readonly bare?: boolean } = {},
): Promise<Repository> {
  const { initialBranch, bare } = options;
  await init(environmentAt(".", options), asBytes({ directory: resolve(directory), initialBranch, bare })).catch(
    rethrow,
  );
  return openRepository(directory, options);
}

export async function cloneRepository(
  url: string,
  directory: string,
  options: OpenOptions & Monitor & { readonly branch?: string; readonly depth?: number; readonly bare?: boolean } = {},
): Promise<Repository> {
  const { branch, depth, bare } = options;
  const environment = environmentAt(".", options);
  try {
    await clone(
      environment,
      invocationOf(["clone", ...flagsOf(asBytes({ branch, depth, bare })), bytesOf(url)], options),
      {
        ...asBytes({ branch, depth, bare, url, directory: resolve(directory) }),
        onMessage: environment.warn,
      },
    );
  } catch (error) {
    rethrow(error);
  }
  return openRepository(directory, options);
}
