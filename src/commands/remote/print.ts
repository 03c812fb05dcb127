import type { ByteString } from "../../bytes.js";
import { remoteAt, remoteNames } from "../../engine/remotes/settings.js";
import { type Arguments, usageError } from "../../spec/parse.js";
import { implement } from "../../terminal/command.js";
import { addRemote, removeRemote, renameRemote, requireRemote, setRemoteUrl } from "./run.js";
import { spec } from "./spec.js";

function operands({ words }: Arguments<string>, subcommand: string, least: number, most = least): ByteString[] {
  if (words.length < least || words.length > most) throw usageError(`wrong number of arguments for ${subcommand}`);
  return words;
}

export const command = implement(spec, {
  async ""({ repo, ui }, args) {
    for (const name of remoteNames(repo).sort()) {
      const { url, pushUrls } = remoteAt(repo, name);
      if (args.flag("verbose"))
        ui.write(`${name}\t${url} (fetch)\n${pushUrls.map((pushUrl) => `${name}\t${pushUrl} (push)\n`).join("")}`);
      else ui.line(name);
    }
  },
  async add(context, args) {
    const [name = "", url = ""] = operands(args, "add", 2);
    const invocation = { ...context.invocation, continuation: {} };
    await addRemote(context.repo, invocation, { name, url, branches: args.values("track"), tags: args.flag("tags") });
    if (!args.flag("fetch")) return 0;
    context.ui.line(`Updating ${name}`);
    return (await import("./print/updates.js")).fetchAndReport(context, invocation, name);
  },
  remove: ({ repo, invocation }, args) => removeRemote(repo, invocation, operands(args, "remove", 1)[0] ?? ""),
  rm: ({ repo, invocation }, args) => removeRemote(repo, invocation, operands(args, "rm", 1)[0] ?? ""),
  rename({ repo, invocation }, args) {
    const [from = "", to = ""] = operands(args, "rename", 2);
    return renameRemote(repo, invocation, from, to);
  },
  "set-url"({ repo, invocation }, args) {
    const [name = "", url = "", old] = operands(args, "set-url", 2, 3);
    const mode = args.last("add", "delete") ?? "replace";
    return setRemoteUrl(repo, invocation, { name, url, old, mode, push: args.flag("push") });
  },
  async "get-url"({ repo, ui }, args) {
    const [name = ""] = operands(args, "get-url", 1);
    requireRemote(repo, name);
    const { url, pushUrls } = remoteAt(repo, name);
    const urls = args.flag("push") ? pushUrls : [url, ...repo.config.getAll(`remote.${name}.url`).slice(1)];
    for (const line of args.flag("all") ? urls : urls.slice(0, 1)) ui.line(line);
  },
  async prune(context, args) {
    const { pruneRemotes } = await import("./print/updates.js");
    return pruneRemotes(context, operands(args, "prune", 1, Infinity), args.flag("dry-run"));
  },
  async update(context, args) {
    const { updateRemotes } = await import("./print/updates.js");
    return updateRemotes(context, args.words, { prune: args.flag("prune"), isVerbose: args.flag("verbose") });
  },
});
