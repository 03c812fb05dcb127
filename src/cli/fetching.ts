// The flags and output of a fetch, for `fetch` and `pull`.
import type { ByteString } from "../bytes.js";
import { ReelError } from "../errors.js";
import type { Oid } from "../git/objects/object.js";
import { type FetchOptions, fetch } from "../operations/remotes/fetch.js";
import { remoteNames } from "../operations/remotes/settings.js";
import type { Context } from "./command.js";
import { formatFetch } from "./format/transfers.js";
import type { Arguments } from "./options.js";

export const FETCH_OPTIONS = {
  all: { help: "fetch from every remote" },
  tags: { short: "t", help: "fetch all tags; --no-tags fetches none" },
  prune: { short: "p", help: "delete remote-tracking refs that are gone from the remote" },
  force: { short: "f", help: "move local refs even if that drops commits from them" },
  depth: { value: "n", help: "fetch only so many commits of each ref" },
  unshallow: { help: "fetch all the history that a shallow clone lacks" },
  quiet: { short: "q", help: "print only problems" },
  verbose: { short: "v", help: "list the refs that are up to date too" },
} as const;

const UNLIMITED_DEPTH = 0x7fffffff;

export function depthOf<Name extends string>(args: Arguments<Name | "depth">): number | undefined {
  const depth = args.integer("depth");
  if (depth !== undefined && depth < 1)
    throw new ReelError("invalid-argument", `depth ${depth} is not a positive number`);
  return depth;
}

export function remoteMessages({ ui }: Pick<Context, "ui">): (text: ByteString) => void {
  return (text) => {
    const line = `remote: ${text.replace(/[\r\n]+$/, "")}`;
    if (text.endsWith("\r")) ui.transientNote(line);
    else ui.note(line);
  };
}

/** Fetches and prints. `toMerge` is what FETCH_HEAD marks for merging. */
export async function runFetch<Name extends string>(
  context: Context,
  args: Arguments<Name | keyof typeof FETCH_OPTIONS>,
  own: FetchOptions = {},
): Promise<{ code: number; toMerge: Oid[] }> {
  const { repo, ui } = context;
  const invocation = { continuation: {}, ...context.invocation };
  const [named, ...refspecs] = args.words;
  args.exclusive("depth", "unshallow");
  if (args.flag("all") && named !== undefined)
    throw new ReelError("invalid-argument", "--all does not take a repository or refspecs");
  if (args.flag("unshallow") && repo.shallow.size === 0)
    throw new ReelError("invalid-argument", "--unshallow on a complete repository does not make sense");
  const remotes = args.flag("all")
    ? remoteNames(repo).filter((name) => !repo.config.getBoolean(`remote.${name}.skipFetchAll`))
    : [named];
  const isQuiet = args.last("quiet", "verbose") === "quiet";
  const result = { code: 0, toMerge: [] as Oid[] };
  for (const [place, remote] of remotes.entries()) {
    if (remotes.length > 1 && !isQuiet) ui.line(`Fetching ${remote}`);
    try {
      const fetched = await fetch(repo, invocation, {
        remote,
        refspecs,
        tags: args.flag("tags"),
        prune: args.flag("prune"),
        force: args.flag("force"),
        depth: args.flag("unshallow") ? UNLIMITED_DEPTH : depthOf(args),
        append: place > 0,
        onMessage: remoteMessages(context),
        ...own,
      });
      const rejected = fetched.refs.filter(({ change }) => change === "rejected");
      for (const line of formatFetch(
        repo,
        isQuiet ? { ...fetched, refs: rejected } : fetched,
        args.flag("verbose") ?? false,
      ))
        ui.note(line);
      if (rejected.length > 0) result.code = 1;
      result.toMerge.push(...fetched.toMerge);
    } catch (error) {
      if (remotes.length === 1 || !(error instanceof ReelError) || error.code === "aborted") throw error;
      ui.note(`error: could not fetch ${remote}: ${error.rawMessage}`);
      result.code = 1;
    }
  }
  return result;
}
