// The options that say how a diff is printed, for every command that prints one.
import { type ByteString, lowerAscii } from "../../bytes.js";
import type { DiffAlgorithm } from "../../diff/lines/diff.js";
import { ReelError } from "../../errors.js";
import { abbreviator } from "../../git/revisions/abbreviate.js";
import { Arguments, usageError } from "../../spec/parse.js";
import type { Context } from "../command.js";
import { patchColors } from "../patch/colors.js";
import { driverFinder } from "../patch/drivers.js";
import type { PatchStyle } from "../patch/patch.js";
import { pathStyle } from "../text/paths.js";
import type { DiffExtras } from "./extras.js";

export const DIFF_OUTPUT_OPTIONS = {
  patch: { short: "pu", help: "show the changed lines" },
  unified: { short: "U", attached: "n", help: "show this many lines of context (3 unless given); implies -p" },
  stat: { attached: "width", help: "count the changed lines of each file, with a bar" },
  numstat: { help: "count added and deleted lines, for scripts" },
  shortstat: { help: "show only the totals" },
  summary: { help: "list creations, deletions, renames and changes of mode" },
  raw: { help: "list paths with their modes and ids" },
  "name-status": { help: "show each path with a letter for its change" },
  "name-only": { help: "show only the paths" },
  "diff-filter": { value: "letters", help: "show only these kinds of change (ACDMRTU); lower case leaves a kind out" },
  z: { short: "z", shortOnly: true, help: "end fields with NUL, and do not quote paths" },
  color: { attached: "when", help: "always, never or auto" },
  "ignore-all-space": { short: "w", help: "ignore white space" },
  "ignore-space-change": { short: "b", help: "ignore changes in the amount of white space" },
  "ignore-space-at-eol": { help: "ignore white space at the ends of lines" },
  "ignore-cr-at-eol": { help: "ignore carriage returns at the ends of lines" },
  "diff-algorithm": { value: "name", help: "myers, minimal, patience or histogram" },
  minimal: { help: "find the smallest diff" },
  patience: { help: "use the patience algorithm" },
  histogram: { help: "use the histogram algorithm" },
  "indent-heuristic": { help: "place changes by their indentation (the default)" },
  text: { short: "a", help: "treat every file as text" },
  binary: { help: "give binary files in a form that can be applied; implies -p" },
  textconv: { help: "run the textconv programs that attributes name (the default)" },
  "full-index": { help: "show whole ids in patches" },
  abbrev: { attached: "digits", help: "shorten ids to no fewer digits; --no-abbrev shows them whole in --raw" },
  "no-prefix": { help: "leave out a/ and b/" },
  "src-prefix": { value: "prefix", help: "show this instead of a/" },
  "dst-prefix": { value: "prefix", help: "show this instead of b/" },
} as const;

export type DiffOptionName = keyof typeof DIFF_OUTPUT_OPTIONS;

export interface PatchSettings extends Pick<DiffExtras, "words" | "relativeTo"> {
  /** The letters for the two sides under `diff.mnemonicPrefix`, such as "iw". */
  readonly mnemonics?: string | undefined;
  /** Whether the sides were swapped, so that their prefixes are too. */
  readonly reverse?: boolean | undefined;
}

function algorithmNamed(text: ByteString): DiffAlgorithm {
  const name = lowerAscii(text).replace(/^default$/, "myers");
  if (name === "myers" || name === "minimal" || name === "patience" || name === "histogram") return name;
  throw usageError(`'${text}' is not a diff algorithm: use myers, minimal, patience or histogram`);
}

/** The last word on colour, which colouring words switches on. */
export function colorChoice({ given }: Arguments<string>): ByteString | boolean | undefined {
  const last = given.findLast(
    ({ name, value }) => name === "color" || name === "color-words" || (name === "word-diff" && value === "color"),
  );
  return last && (last.name === "color" ? last.value : true);
}

/** The style that the options and the `diff.*` settings ask for. */
export function patchStyle<Name extends string>(
  { repo, ui }: Context,
  args: Arguments<Name | DiffOptionName> = new Arguments([], [], undefined),
  { mnemonics, reverse, words, relativeTo }: PatchSettings = {},
): PatchStyle {
  const { config } = repo;
  const context = args.integer("unified") ?? config.getInteger("diff.context") ?? 3;
  if (context < 0) throw new ReelError("invalid-argument", `the number of context lines cannot be ${context}`);
  const chosen = args.last("diff-algorithm", "minimal", "patience", "histogram");
  const algorithm = chosen === "diff-algorithm" ? args.value(chosen) : chosen;
  const [source, destination] = config.getBoolean("diff.mnemonicPrefix")
    ? [...(mnemonics || "ab")].map((letter) => `${letter}/`)
    : [config.get("diff.srcPrefix"), config.get("diff.dstPrefix")];
  const isBare = args.flag("no-prefix") ?? config.getBoolean("diff.noprefix");
  const from = args.value("src-prefix") ?? (isBare ? "" : (source ?? "a/"));
  const to = args.value("dst-prefix") ?? (isBare ? "" : (destination ?? "b/"));
  return {
    context,
    algorithm: algorithmNamed(algorithm ?? config.get("diff.algorithm") ?? "myers"),
    indentHeuristic: args.flag("indent-heuristic") ?? config.getBoolean("diff.indentHeuristic") ?? true,
    whitespace: {
      ignoreAll: args.flag("ignore-all-space"),
      ignoreChange: args.flag("ignore-space-change"),
      ignoreAtEol: args.flag("ignore-space-at-eol"),
      ignoreCrAtEol: args.flag("ignore-cr-at-eol"),
    },
    colors: ui.wantsColor(repo, "diff", colorChoice(args)) ? patchColors(config) : undefined,
    prefixes: reverse ? [to, from] : [from, to],
    quote: pathStyle(repo),
    shorten: (path) =>
      relativeTo && path.startsWith(relativeTo) ? path.slice(relativeTo.length).replace(/^\//, "") : path,
    words,
    abbreviate: abbreviator(repo, args.flag("full-index") ? 40 : args.integer("abbrev")),
    driverOf: driverFinder(repo, { textconv: args.flag("textconv") }),
    text: args.flag("text"),
    binary: args.flag("binary"),
  };
}
