// What a file's `diff` and `whitespace` attributes mean for its patch.
import type { ByteString } from "../../bytes.js";
import { attributesOf } from "../../engine/reading/diff.js";
import { ReelError } from "../../errors.js";
import { baseName, type RepoPath } from "../../git/paths.js";
import type { GitRepo } from "../../git/repository.js";
import { shellQuote } from "../../system/shell-quote.js";
import { pipeThrough } from "../../worktree/convert/filter.js";
import { whitespaceChecks } from "./colors.js";
import type { FileRules } from "./hunks.js";

export interface Driver extends FileRules {
  /** Turns content into the text that is compared. */
  readonly convert: ((data: Buffer) => Buffer) | undefined;
  /** The length of a conflict marker. */
  readonly markerSize: number;
}

const CLASSES: Readonly<Record<string, string>> = {
  alnum: "0-9A-Za-z",
  alpha: "A-Za-z",
  blank: " \\t",
  digit: "0-9",
  lower: "a-z",
  punct: "!-/:-@\\[-`{-~",
  space: " \\t-\\r",
  upper: "A-Z",
  xdigit: "0-9A-Fa-f",
};

function usualHeading(line: ByteString): ByteString | undefined {
  return /^[A-Za-z_$]/.test(line) ? line : undefined;
}

/** Each line of `setting` is a pattern. The first that matches decides, and one that starts with `!` rejects. */
function headingFinder(name: ByteString, setting: ByteString): FileRules["headingIn"] {
  const patterns = setting.split("\n").map((line) => {
    const source = line.replace(/^!/, "").replace(/\[:(\w+):\]/g, (whole, kind: string) => CLASSES[kind] ?? whole);
    try {
      return { rejects: line.startsWith("!"), pattern: new RegExp(source) };
    } catch {
      throw new ReelError("bad-config", `${name} is not a regular expression: ${line}`);
    }
  });
  return (line) => {
    for (const { rejects, pattern } of patterns) {
      const match = pattern.exec(line.replace(/\r?\n$/, ""));
      if (match) return rejects ? undefined : (match[1] ?? match[0]);
    }
    return undefined;
  };
}

/** The program gets a temporary file with the same base name, as many go by the extension. */
function convertToText(repo: GitRepo, command: ByteString, path: RepoPath, data: Buffer): Buffer {
  const file = `"$d"/${shellQuote(baseName(path))}`;
  const script = `d=$(mktemp -d) && trap 'rm -rf "$d"' EXIT && cat >${file} && sh -c ${shellQuote(`${command} "$@"`)} sh ${file}`;
  const text = pipeThrough(repo, script, data);
  if (text) return text;
  throw new ReelError("bad-config", `the textconv program '${command}' failed on '${path}'`, {
    hint: "Pass --no-textconv to compare the files as they are.",
  });
}

export function driverFinder(repo: GitRepo, { textconv = true } = {}): (path: RepoPath) => Driver {
  const { config } = repo;
  const attributes = attributesOf(repo);
  return (path) => {
    const values = attributes.get(path);
    const name = values.get("diff");
    const section = `diff.${typeof name === "string" ? name : "default"}`;
    const [patterns, command] = [config.get(`${section}.xfuncname`), textconv && config.get(`${section}.textconv`)];
    const markerSize = Number.parseInt(String(values.get("conflict-marker-size")), 10);
    return {
      wordPattern: config.get(`${section}.wordRegex`) ?? config.get("diff.wordRegex"),
      markerSize: markerSize > 0 ? markerSize : 7,
      headingIn: patterns ? headingFinder(`${section}.xfuncname`, patterns) : usualHeading,
      checks: whitespaceChecks(values.get("whitespace") ?? config.get("core.whitespace")),
      convert: command ? (data) => convertToText(repo, command, path, data) : undefined,
    };
  };
}
