import { defineSubcommands } from "../../spec/command.js";
import type { BareFlagsOf } from "../../spec/options.js";
import type { Arguments } from "../../spec/parse.js";

const output = { short: "o", value: "file", help: "write to this file" };
const signers = {
  "allowed-signers": { value: "file", help: "require seals by these keys (default: gpg.ssh.allowedSignersFile)" },
};
const clones = {
  "all-clones": { help: "cover every clone that 'reel audit fetch' has gathered" },
  clone: { value: "name", help: "cover this clone, given by name or id" },
};

export const spec = defineSubcommands({
  summary: "Export, verify, seal or report the record",
  example: "reel audit export -o audit.jsonl",
  repository: "optional",
  forms: {
    export: {
      usage: ["audit export [--after <step>] [-o <file>]"],
      options: { output, after: { value: "step[:hash]", help: "export only what follows this step" } },
      maxOperands: 0,
    },
    verify: {
      usage: [
        "audit verify [--allowed-signers <file>] [--head <hash>] [--json] (<file> | -)",
        "audit verify [--allowed-signers <file>] [--json] (--all-clones | --clone <name>)",
      ],
      options: {
        ...signers,
        head: { value: "hash", help: "fail unless the export reaches the record with this hash" },
        ...clones,
        json: { help: "print the result as one JSON object" },
      },
    },
    seal: {
      usage: ["audit seal [--key <file>]"],
      options: { key: { value: "file", help: "sign with this SSH key (default: user.signingKey)" } },
      maxOperands: 0,
    },
    report: {
      usage: ["audit report [--allowed-signers <file>] [--all-clones | --clone <name>] -o <file>"],
      options: { ...signers, output, ...clones },
      maxOperands: 0,
    },
    push: { usage: ["audit push [<remote>]"], options: {}, maxOperands: 1 },
    fetch: { usage: ["audit fetch [<remote>]"], options: {}, maxOperands: 1 },
  },
});

export type AuditArguments<Name extends keyof typeof spec.forms> = Arguments<
  BareFlagsOf<(typeof spec.forms)[Name]["options"]>
>;
