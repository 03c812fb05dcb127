import { defineCall, defineCommand, MONITOR } from "../../spec/command.js";

export const spec = defineCommand({
  summary: "Check the log from its start, and compare it with the disk",
  usage: [
    "replay [--strict] [--recompute] [--no-objects] [--allowed-signers <file>] [--json]",
    "replay --to <operation or step> --into <directory> [--json]",
  ],
  example: "reel replay --strict",
  repository: "even-if-broken",
  options: {
    strict: { help: "also fail if the disk has changes that the log has not seen" },
    recompute: { help: "run each commit, merge and pick again, and show what was changed by hand" },
    "no-objects": { help: "check only the log, not the objects that it names" },
    "allowed-signers": { value: "file", help: "require seals by these keys (default: gpg.ssh.allowedSignersFile)" },
    to: { value: "step", help: "build the repository as it stood just after this operation or step" },
    into: { value: "directory", help: "where to build it: a new or empty directory" },
    json: { help: "print the result as one JSON object" },
  },
});

export const REPLAY = defineCall({ options: MONITOR, load: async () => (await import("./run.js")).verdictOnLog });
