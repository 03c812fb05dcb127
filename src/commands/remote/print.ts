import type { ByteString } from "../../bytes.js";
import { remoteAt, remoteNames } from "../../engine/remotes/settings.js";
import { type Arguments, usageError } from "../../spec/parse.js";
import { type Context, defineCommand } from "../../terminal/command.js";
import { addRemote, removeRemote, renameRemote, requireRemote, setRemoteUrl } from "./run.js";

const OPTIONS = {
  verbose: { short: "v", help: "list the URLs too; update: list the refs that are up to date too" },
  fetch: { short: "f", help: "add: fetch from it at once" },
  track: { short: "t", value: "branch", help: "add: track only this branch" },
  tags: { help: "add: always fetch all tags; --no-tags never any" },
  push: { help: "get-url, set-url: the URL for pushing" },
  all: { help: "get-url: every URL for pushing" },
  add: { help: "set-url: add a URL" },
  delete: { help: "set-url: delete a URL" },
  "dry-run": { short: "n", help: "prune: say what would be deleted" },
  prune: { short: "p", help: "update: delete remote-tracking refs that are gone from the remote" },
} as const;

type RemoteArguments = Arguments<keyof typeof OPTIONS>;

interface Subcommand {
  /** How many operands it takes, at least and at most. */
  readonly operands: readonly [number, number];
  readonly flags: readonly (keyof typeof OPTIONS)[];
  run(
    context: Context,
    args: RemoteArguments,
    name: ByteString,
    second: ByteString,
    third: ByteString | undefined,
  ): Promise<number> | Promise<void> | undefined;
}

const REMOVE: Subcommand = {
  operands: [1, 1],
  flags: [],
  run: ({ repo, invocation }, _args, name) => removeRemote(repo, invocation, name),
};

const LIST: Subcommand = {
  operands: [0, 0],
  flags: ["verbose"],
  run({ repo, ui }, args) {
    for (const name of remoteNames(repo).sort()) {
      const { url, pushUrls } = remoteAt(repo, name);
      if (args.flag("verbose"))
        ui.write(`${name}\t${url} (fetch)\n${pushUrls.map((pushUrl) => `${name}\t${pushUrl} (push)\n`).join("")}`);
      else ui.line(name);
    }
  },
};

const SUBCOMMANDS = new Map<string, Subcommand>([
  [
    "add",
    {
      operands: [2, 2],
      flags: ["track", "tags", "fetch"],
      async run(context, args, name, url) {
        const invocation = { ...context.invocation, continuation: {} };
        await addRemote(context.repo, invocation, {
          name,
          url,
          branches: args.values("track"),
          tags: args.flag("tags"),
        });
        if (!args.flag("fetch")) return 0;
        context.ui.line(`Updating ${name}`);
        return (await import("./print/updates.js")).fetchAndReport(context, invocation, name);
      },
    },
  ],
  [
    "prune",
    {
      operands: [1, Infinity],
      flags: ["dry-run"],
      run: async (context, args) =>
        (await import("./print/updates.js")).pruneRemotes(context, args.words.slice(1), args.flag("dry-run")),
    },
  ],
  [
    "update",
    {
      operands: [0, Infinity],
      flags: ["prune", "verbose"],
      run: async (context, args) =>
        (await import("./print/updates.js")).updateRemotes(context, args.words.slice(1), {
          prune: args.flag("prune"),
          isVerbose: args.flag("verbose"),
        }),
    },
  ],
  ["remove", REMOVE],
  ["rm", REMOVE],
  [
    "rename",
    {
      operands: [2, 2],
      flags: [],
      run: ({ repo, invocation }, _args, from, to) => renameRemote(repo, invocation, from, to),
    },
  ],
  [
    "set-url",
    {
      operands: [2, 3],
      flags: ["push", "add", "delete"],
      run: ({ repo, invocation }, args, name, url, old) =>
        setRemoteUrl(repo, invocation, {
          name,
          url,
          old,
          push: args.flag("push"),
          mode: args.last("add", "delete") ?? "replace",
        }),
    },
  ],
  [
    "get-url",
    {
      operands: [1, 1],
      flags: ["push", "all"],
      run({ repo, ui }, args, name) {
        requireRemote(repo, name);
        const { url, pushUrls } = remoteAt(repo, name);
        const fetchUrls = [url, ...repo.config.getAll(`remote.${name}.url`).slice(1)];
        for (const line of (args.flag("push") ? pushUrls : fetchUrls).slice(0, args.flag("all") ? undefined : 1))
          ui.line(line);
      },
    },
  ],
]);

export const command = defineCommand({
  summary: "List, add, rename or remove remotes",
  usage: [
    "remote [-v]",
    "remote add [-f] [-t <branch>] <name> <url>",
    "remote remove <name>",
    "remote rename <old> <new>",
    "remote set-url [--push] [--add | --delete] <name> <url> [<old>]",
    "remote get-url [--push] [--all] <name>",
    "remote prune [-n] <name>...",
    "remote [-v] update [-p] [<name or group>...]",
  ],
  example: "reel remote add origin ssh://example.com/project.git",
  options: OPTIONS,
  async run(context, args) {
    const [word, ...operands] = args.words;
    const subcommand = word === undefined ? LIST : SUBCOMMANDS.get(word);
    if (!subcommand) throw usageError(`'${word}' is not a subcommand of remote`);
    const stray = args.given.find(({ name }) => !subcommand.flags.includes(name));
    if (stray) throw usageError(`option '--${stray.name}' does not go with ${word ?? "a listing"}`);
    const [least, most] = subcommand.operands;
    if (operands.length < least || operands.length > most) throw usageError(`wrong number of arguments for ${word}`);
    return (await subcommand.run(context, args, operands[0] ?? "", operands[1] ?? "", operands[2])) ?? 0;
  },
});
