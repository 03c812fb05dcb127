// The placeholders of `--format` that stand for something about the commit.
import type { ByteString } from "../../bytes.js";
import type { LogEntry } from "../../engine/reading/log/log.js";
import { dateFormatter } from "../../git/dates/format.js";
import type { Signature } from "../../git/identity.js";
import { splitMessage, subjectOf } from "../../git/objects/commit.js";
import { headerValue } from "../../git/objects/headers.js";
import { type CommitStyle, sideMark } from "./style.js";

/** `isColored` is set after `%C(auto)`. */
export type Field = (entry: LogEntry, isColored: boolean) => ByteString;

const DATE_MODES: Readonly<Record<string, string>> = {
  D: "rfc",
  r: "relative",
  t: "unix",
  i: "iso",
  I: "iso-strict",
  s: "short",
  h: "human",
};

/** The field for a placeholder such as `h` or `an`, given without its `%`. */
export function commitField(code: string, style: CommitStyle, dateMode: ByteString): Field | undefined {
  const { abbreviate } = style;
  if (/^[ac].$/.test(code)) return personField(code, style, dateMode);
  const fields: Readonly<Record<string, Field>> = {
    H: ({ oid }, isColored) => style.paint("commit", oid, isColored),
    h: ({ oid }, isColored) => style.paint("commit", abbreviate(oid), isColored),
    T: ({ commit }) => commit.tree,
    t: ({ commit }) => abbreviate(commit.tree),
    P: ({ parents }) => parents.join(" "),
    p: ({ parents }) => parents.map(abbreviate).join(" "),
    d: ({ oid }, isColored) => style.decorations(oid, isColored),
    D: ({ oid }, isColored) => style.decorations(oid, isColored, "", ""),
    m: sideMark,
    e: ({ commit }) => headerValue(commit.extraHeaders, "encoding") ?? "",
    s: ({ commit }) => subjectOf(commit.message),
    f: ({ commit }) => asFileName(splitMessage(commit.message).title[0] ?? ""),
    b: ({ commit }) => splitMessage(commit.message).body,
    B: ({ commit }) => commit.message,
    gd: ({ reflog }) => (reflog ? style.selector(reflog, true) : ""),
    gD: ({ reflog }) => (reflog ? style.selector(reflog) : ""),
    gs: ({ reflog }) => reflog?.message ?? "",
    gn: ({ reflog }) => reflog?.who.name ?? "",
    ge: ({ reflog }) => reflog?.who.email ?? "",
    gN: ({ reflog }) => (reflog ? style.properName(reflog.who).name : ""),
    gE: ({ reflog }) => (reflog ? style.properName(reflog.who).email : ""),
    N: ({ oid }) => style.notes.of(oid)?.replace(/[^\n]$/, "$&\n") ?? "",
  };
  return fields[code];
}

function asFileName(title: ByteString): ByteString {
  const words = title.match(/[A-Za-z0-9._]+/g) ?? [];
  return words
    .join("-")
    .replace(/\.+/g, ".")
    .replace(/[.-]+$/, "");
}

function personField(code: string, style: CommitStyle, dateMode: ByteString): Field | undefined {
  const part = code.charAt(1);
  const stored = ({ commit }: LogEntry): Signature => (code.startsWith("a") ? commit.author : commit.committer);
  const person = "NEL".includes(part) ? (entry: LogEntry): Signature => style.properName(stored(entry)) : stored;
  if ("nN".includes(part)) return (entry) => person(entry).name;
  if ("eE".includes(part)) return (entry) => person(entry).email;
  if ("lL".includes(part)) return (entry) => person(entry).email.replace(/@.*/s, "");
  const mode = part === "d" ? dateMode : DATE_MODES[part];
  if (mode === undefined) return undefined;
  const format = dateFormatter(mode, style.repo.environment);
  return (entry) => format(stored(entry).when);
}
