import { ReelError } from "../../errors.js";
import { type Arguments, type Flag, usageError } from "../../spec/parse.js";
import { type Context, defineCommand } from "../../terminal/command.js";

const OPTIONS = {
  output: { short: "o", value: "file", help: "write to this file" },
  after: { value: "step[:hash]", help: "export only what follows this step" },
  "allowed-signers": { value: "file", help: "require seals by these keys (default: gpg.ssh.allowedSignersFile)" },
  head: { value: "hash", help: "fail unless the export reaches the record with this hash" },
  key: { value: "file", help: "sign with this SSH key (default: user.signingKey)" },
  "all-clones": { help: "cover every clone that 'reel audit fetch' has gathered" },
  clone: { value: "name", help: "cover this clone, given by name or id" },
  json: { help: "print the result as one JSON object" },
} satisfies Record<string, Flag>;

/** `words[0]` is the subcommand's name. */
export type AuditArguments = Arguments<keyof typeof OPTIONS>;

interface Subcommand {
  readonly usage: string;
  readonly options: readonly (keyof typeof OPTIONS)[];
  /** How many words may follow its name. */
  readonly operands: readonly number[];
  readonly load: () => Promise<{ run(context: Context, args: AuditArguments): Promise<number> }>;
}

const SUBCOMMANDS: Readonly<Record<string, Subcommand>> = {
  export: {
    usage: "[--after <step>] [-o <file>]",
    options: ["after", "output"],
    operands: [0],
    load: () => import("./print/export.js"),
  },
  verify: {
    usage: "[--allowed-signers <file>] [--head <hash>] [--json] (<file> | -)",
    options: ["allowed-signers", "head", "json"],
    operands: [1],
    load: () => import("./print/verify.js"),
  },
  seal: { usage: "[--key <file>]", options: ["key"], operands: [0], load: () => import("./print/seal.js") },
  report: {
    usage: "[--allowed-signers <file>] [--all-clones | --clone <name>] -o <file>",
    options: ["allowed-signers", "output", "all-clones", "clone"],
    operands: [0],
    load: () => import("./print/report.js"),
  },
  push: { usage: "[<remote>]", options: [], operands: [0, 1], load: () => import("./print/push.js") },
  fetch: { usage: "[<remote>]", options: [], operands: [0, 1], load: () => import("./print/fetch.js") },
};

const VERIFY_CLONES: Subcommand = {
  usage: "[--allowed-signers <file>] [--json] (--all-clones | --clone <name>)",
  options: ["allowed-signers", "json", "all-clones", "clone"],
  operands: [0],
  load: () => import("./print/verify-clones.js"),
};

export const command = defineCommand({
  summary: "Export, verify, seal or report the record",
  usage: [...Object.entries(SUBCOMMANDS), ["verify", VERIFY_CLONES] as const].map(
    ([name, { usage }]) => `audit ${name} ${usage}`,
  ),
  example: "reel audit export -o audit.jsonl",
  repository: "optional",
  options: OPTIONS,
  async run(context, args) {
    const [name, ...operands] = args.words;
    if (name === undefined) throw usageError(`audit needs a subcommand: ${Object.keys(SUBCOMMANDS).join(", ")}`);
    const named = Object.hasOwn(SUBCOMMANDS, name) ? SUBCOMMANDS[name] : undefined;
    const coversClones = args.flag("all-clones") || args.values("clone").length > 0;
    const subcommand = name === "verify" && coversClones ? VERIFY_CLONES : named;
    if (!subcommand) throw usageError(`'${name}' is not a subcommand of audit`);
    const foreign = args.given.find((option) => !subcommand.options.includes(option.name));
    if (foreign) throw usageError(`audit ${name} has no option '--${foreign.name}'`);
    if (!subcommand.operands.includes(operands.length))
      throw new ReelError("usage", `expected: reel audit ${name} ${subcommand.usage}`, {
        hint:
          subcommand === SUBCOMMANDS.verify
            ? "This checks an export. 'reel replay' checks the repository's own log."
            : undefined,
      });
    return (await subcommand.load()).run(context, args);
  },
});
