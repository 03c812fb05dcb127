import { defineSubcommands } from "../../spec/command.js";

const verbose = { short: "v", help: "list the URLs too; update: list the refs that are up to date too" };
const push = { help: "get-url, set-url: the URL for pushing" };

export const spec = defineSubcommands({
  summary: "List, add, rename or remove remotes",
  example: "reel remote add origin ssh://example.com/project.git",
  forms: {
    "": { usage: ["remote [-v]"], options: { verbose }, maxOperands: 0 },
    add: {
      usage: ["remote add [-f] [-t <branch>] <name> <url>"],
      options: {
        fetch: { short: "f", help: "add: fetch from it at once" },
        track: { short: "t", value: "branch", help: "add: track only this branch" },
        tags: { help: "add: always fetch all tags; --no-tags never any" },
      },
    },
    remove: { usage: ["remote remove <name>"], options: {} },
    rm: { usage: [], options: {} },
    rename: { usage: ["remote rename <old> <new>"], options: {} },
    "set-url": {
      usage: ["remote set-url [--push] [--add | --delete] <name> <url> [<old>]"],
      options: { push, add: { help: "set-url: add a URL" }, delete: { help: "set-url: delete a URL" } },
    },
    "get-url": {
      usage: ["remote get-url [--push] [--all] <name>"],
      options: { push, all: { help: "get-url: every URL for pushing" } },
    },
    prune: {
      usage: ["remote prune [-n] <name>..."],
      options: { "dry-run": { short: "n", help: "prune: say what would be deleted" } },
    },
    update: {
      usage: ["remote [-v] update [-p] [<name or group>...]"],
      options: {
        verbose,
        prune: { short: "p", help: "update: delete remote-tracking refs that are gone from the remote" },
      },
    },
  },
});
