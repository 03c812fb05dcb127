// The options that say how a diff is printed, for every command that prints one.

import { type ByteString, lowerAscii } from "../../bytes.js";
import type { DiffAlgorithm } from "../../diff/lines/diff.js";
import { ReelError } from "../../errors.js";
import { abbreviator } from "../../git/revisions/abbreviate.js";
import { Arguments, usageError } from "../../spec/parse.js";
import type { DIFF_OUTPUT_OPTIONS } from "../../spec/shared/diff.js";
import type { Context } from "../command.js";
import { patchColors } from "../patch/colors.js";
import { driverFinder } from "../patch/drivers.js";
import type { PatchStyle } from "../patch/patch.js";
import { pathStyle } from "../text/paths.js";
import type { DiffExtras } from "./extras.js";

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
