// Chooses a command's form by its subcommand, and parses the words for it.
import type { ByteString } from "../bytes.js";
import { ReelError } from "../errors.js";
import { allFlags, type Form, HELP, type Spec } from "../spec/command.js";
import { flagsIn } from "../spec/options.js";
import { type Arguments, parseArguments, UnknownFlag, usageError } from "../spec/parse.js";

/** Undefined if the words ask for help. */
export function parseCommand(
  name: string,
  spec: Spec,
  words: readonly ByteString[],
): { subcommand: string; form: Form; args: Arguments<string> } | undefined {
  const { forms, stopsAtOperand } = spec;
  const names = Object.keys(forms).filter(Boolean);
  const parseAny = (): Arguments<string> => parseArguments({ ...allFlags(spec), ...HELP }, words);
  // Flags may stand before the subcommand, and so may `--` where no path can follow it.
  const firstOf = (args: Arguments<string>): ByteString | undefined =>
    (forms[""]?.maxOperands === 0 || !forms[""] ? args.words : args.operands)[0];
  const first = names.length === 0 || names.includes(words[0] ?? "") ? words[0] : firstOf(parseAny());
  const subcommand = first !== undefined && names.includes(first) ? first : "";
  const form = forms[subcommand];
  if (!form || (first !== undefined && subcommand === "" && names.length > 0 && form.maxOperands === 0)) {
    if (parseAny().flag("help")) return undefined;
    throw usageError(
      first ? `'${first}' is not a subcommand of ${name}` : `${name} needs a subcommand: ${names.join(", ")}`,
    );
  }
  try {
    const all = parseArguments({ ...flagsIn(form.options), ...HELP }, words, stopsAtOperand);
    const args = subcommand ? all.afterSubcommand() : all;
    if (args.flag("help")) return undefined;
    if (args.words.length > (form.maxOperands ?? Infinity))
      throw new ReelError("usage", `expected: reel ${form.usage[0] ?? `${name} ${subcommand}`}`);
    return { subcommand, form, args };
  } catch (error) {
    if (!(error instanceof UnknownFlag) || names.length === 0) throw error;
    if (parseAny().flag("help")) return undefined;
    throw usageError(`'${`${name} ${subcommand}`.trim()}' has no option '${error.flag}'`);
  }
}
