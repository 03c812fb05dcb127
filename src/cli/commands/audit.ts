import { type Context, defineCommand } from "../command.js";
import { type Arguments, type OptionSpec, usageError } from "../options.js";

const OPTIONS = {
  output: { short: "o", value: "file", help: "write to this file" },
  after: { value: "step[:hash]", help: "export only what follows this step" },
  "allowed-signers": { value: "file", help: "require seals by these keys (default: gpg.ssh.allowedSignersFile)" },
  head: { value: "hash", help: "fail unless the export reaches the record with this hash" },
  key: { value: "file", help: "sign with this SSH key (default: user.signingKey)" },
  json: { help: "print the result as one JSON object" },
} satisfies Record<string, OptionSpec>;

/** `words[0]` is the subcommand's name. */
export type AuditArguments = Arguments<keyof typeof OPTIONS>;

interface Subcommand {
  readonly usage: string;
  readonly options: readonly (keyof typeof OPTIONS)[];
  /** How many words follow its name. */
  readonly operands: number;
  readonly load: () => Promise<{ run(context: Context, args: AuditArguments): Promise<number> }>;
}

const SUBCOMMANDS: Readonly<Record<string, Subcommand>> = {
  export: {
    usage: "[--after <step>] [-o <file>]",
    options: ["after", "output"],
    operands: 0,
    load: () => import("./audit/export.js"),
  },
  verify: {
    usage: "[--allowed-signers <file>] [--head <hash>] [--json] (<file> | -)",
    options: ["allowed-signers", "head", "json"],
    operands: 1,
    load: () => import("./audit/verify.js"),
  },
  seal: { usage: "[--key <file>]", options: ["key"], operands: 0, load: () => import("./audit/seal.js") },
  report: {
    usage: "[--allowed-signers <file>] -o <file>",
    options: ["allowed-signers", "output"],
    operands: 0,
    load: () => import("./audit/report.js"),
  },
};

export const command = defineCommand({
  usage: Object.entries(SUBCOMMANDS).map(([name, { usage }]) => `audit ${name} ${usage}`),
  example: "reel audit export -o audit.jsonl",
  repository: "optional",
  options: OPTIONS,
  async run(context, args) {
    const [name, ...operands] = args.words;
    if (name === undefined) throw usageError(`audit needs a subcommand: ${Object.keys(SUBCOMMANDS).join(", ")}`);
    const subcommand = Object.hasOwn(SUBCOMMANDS, name) ? SUBCOMMANDS[name] : undefined;
    if (!subcommand) throw usageError(`'${name}' is not a subcommand of audit`);
    const foreign = args.given.find((option) => !subcommand.options.includes(option.name));
    if (foreign) throw usageError(`audit ${name} has no option '--${foreign.name}'`);
    if (operands.length !== subcommand.operands) throw usageError(`expected: reel audit ${name} ${subcommand.usage}`);
    return (await subcommand.load()).run(context, args);
  },
});
