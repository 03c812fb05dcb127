import { resolve } from "node:path";
import { init } from "../operations/init.js";
import { clone } from "../operations/remotes/clone.js";
import type { Monitor } from "../progress.js";
import { rethrow } from "./error.js";
import { Repository } from "./repository.js";
import { environmentAt, invocationOf, Session } from "./session.js";
import { asBytes, bytesOf, textOf } from "./text.js";
import type { OpenOptions } from "./types.js";

/** Opens the repository that holds `directory`. */
export async function openRepository(directory: string, options: OpenOptions = {}): Promise<Repository> {
  const session = new Session(environmentAt(directory, options));
  await session.run(undefined, () => undefined);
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
  const { branch, depth, bare, onMessage } = options;
  await clone(environmentAt(".", options), invocationOf(["clone", url], options), {
    ...asBytes({ branch, depth, bare, url }),
    directory: bytesOf(resolve(directory)),
    onMessage: (text) => onMessage?.(textOf(text)),
  }).catch(rethrow);
  return openRepository(directory, options);
}
