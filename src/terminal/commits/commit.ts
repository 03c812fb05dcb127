// Commits as `log` shows them, in Git's named formats or a user's own.
import { type ByteString, fromBuffer, splitLines, trimEnd } from "../../bytes.js";
import type { LogEntry } from "../../engine/reading/log/log.js";
import { ReelError, unsupported } from "../../errors.js";
import type { Config } from "../../git/config/config.js";
import { dateFormatter } from "../../git/dates/format.js";
import type { Signature } from "../../git/identity.js";
import { splitMessage, subjectOf } from "../../git/objects/commit.js";
import type { Oid } from "../../git/objects/object.js";
import { expandTabs } from "../text/columns.js";
import type { CommitStyle } from "./style.js";
import { compileTemplate } from "./template.js";

export interface CommitFormat {
  /** Undefined for a template. */
  readonly name?: Layout | "oneline";
  /** `against` is the parent that a merge is about to be compared with. */
  render(entry: LogEntry, against?: Oid): ByteString;
  /** Whether the line feed goes after each commit, between each two, or nowhere. */
  readonly delimiter: "after" | "between" | "none";
}

const LAYOUTS = ["short", "medium", "full", "fuller", "raw"] as const;
type Layout = (typeof LAYOUTS)[number];

const BUILT_IN = [...LAYOUTS, "oneline", "reference", "email", "mboxrd"];
const TEMPLATE = /^t?format:|%|^$/;

/** `spec` is a value of `--pretty` or `--format`. */
export function commitFormat(spec: ByteString, style: CommitStyle): CommitFormat {
  const format: string = lookUp(spec, style.repo.config);
  const { date } = style.options;
  const layout = LAYOUTS.find((name) => name === format);
  if (layout) return { name: layout, render: layoutRenderer(layout, style), delimiter: "between" };
  if (format === "oneline") {
    const title = (entry: LogEntry): ByteString =>
      entry.reflog ? `${style.selector(entry.reflog)}: ${entry.reflog.message}` : subjectOf(entry.commit.message);
    return {
      name: format,
      render: (entry, against) => `${heading(entry, style, "", against)} ${title(entry)}`,
      delimiter: "after",
    };
  }
  if (format === "reference")
    return { render: compileTemplate("%C(auto)%h (%s, %ad)", style, date ?? "short"), delimiter: "after" };
  if (!TEMPLATE.test(format)) throw unsupported(`the format '${format}'`, "Use git log or git format-patch for this.");
  const template = format.replace(/^t?format:/, "");
  const delimiter = format.startsWith("format:") ? "between" : template === "" ? "none" : "after";
  return { render: compileTemplate(template, style, date ?? "default"), delimiter };
}

/** Follows `pretty.<name>` settings to a built-in name or a template. The start of a name is enough. */
function lookUp(spec: ByteString, config: Config): ByteString {
  const aliases = config.entries.flatMap(({ name }) => /^pretty\.(.*)$/s.exec(name)?.[1] ?? []);
  let format = spec;
  for (let hops = 0; hops <= aliases.length; hops++) {
    if (TEMPLATE.test(format)) return format;
    const [name] = [...BUILT_IN, ...aliases]
      .filter((known) => known.startsWith(format))
      .sort((a, b) => a.length - b.length);
    if (name === undefined) break;
    if (BUILT_IN.includes(name)) return name;
    format = config.get(`pretty.${name}`) ?? "";
  }
  throw new ReelError("invalid-argument", `invalid --pretty format: ${spec}`);
}

function heading(entry: LogEntry, style: CommitStyle, label: string, against: Oid | undefined): ByteString {
  const { oid, parents } = entry;
  const { abbreviatesCommit, color, decorate, showsParents, marks, hasGraph } = style.options;
  const mark = marks && !hasGraph ? `${style.mark(entry)} ` : "";
  const spell = abbreviatesCommit ? style.abbreviate : String;
  const ids = showsParents ? [oid, ...parents].map((each) => spell(each)).join(" ") : spell(oid);
  const id = style.paint("commit", label + mark + ids + (against ? ` (from ${spell(against)})` : ""), color);
  return decorate ? id + style.decorations(oid, color) : id;
}

function layoutRenderer(layout: Layout, style: CommitStyle): CommitFormat["render"] {
  const { options, repo } = style;
  const date = dateFormatter(options.date ?? "default", repo.environment);
  const person = (stored: Signature): ByteString => {
    const { name, email } = options.usesMailmap ? style.properName(stored) : stored;
    return `${name} <${email}>`;
  };
  const headers = (entry: LogEntry): ByteString => {
    if (layout === "raw") return `${fromBuffer(entry.content).split("\n\n", 1)[0]}\n`;
    const { author, committer } = entry.commit;
    const merge = entry.parents.length > 1 ? `Merge: ${entry.parents.map(style.abbreviate).join(" ")}\n` : "";
    if (layout === "fuller") {
      const authored = `Author:     ${person(author)}\nAuthorDate: ${date(author.when)}\n`;
      return `${merge}${authored}Commit:     ${person(committer)}\nCommitDate: ${date(committer.when)}\n`;
    }
    const second =
      layout === "medium"
        ? `Date:   ${date(author.when)}\n`
        : layout === "full"
          ? `Commit: ${person(committer)}\n`
          : "";
    return `${merge}Author: ${person(author)}\n${second}`;
  };
  return (entry, against) => {
    const { message } = entry.commit;
    const lines = layout === "short" ? splitMessage(message).title : splitLines(message).map(trimEnd);
    const shown = lines.slice(Math.max(0, lines.findIndex(Boolean)));
    const body = indent(layout === "short" || layout === "raw" ? shown : shown.map(expandTabs));
    const text = `${heading(entry, style, "commit ", against)}\n${reflogLines(entry, style)}${trimEnd(`${headers(entry)}\n${body}`)}\n`;
    return options.showsNotes ? text + noteSection(entry, style) : text;
  };
}

function reflogLines({ reflog }: LogEntry, style: CommitStyle): ByteString {
  if (!reflog) return "";
  return `Reflog: ${style.selector(reflog)} (${reflog.who.name} <${reflog.who.email}>)\nReflog message: ${reflog.message}\n`;
}

function indent(lines: readonly ByteString[]): ByteString {
  return lines.map((line) => `    ${line}\n`).join("");
}

function noteSection({ oid }: LogEntry, { notes }: CommitStyle): ByteString {
  const note = notes.of(oid);
  if (note === undefined) return "";
  const source = notes.ref === "refs/notes/commits" ? "" : ` (${notes.ref.replace(/^refs\/(?:notes\/)?/, "")})`;
  return `\nNotes${source}:\n${indent(splitLines(note))}`;
}
