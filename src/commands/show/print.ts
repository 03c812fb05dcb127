import { type ByteString, fromBuffer } from "../../bytes.js";
import { dateFormatter } from "../../git/dates/format.js";
import type { Oid } from "../../git/objects/object.js";
import { parseTag, type Tag } from "../../git/objects/tag.js";
import { splitRange } from "../../git/revisions/range.js";
import { resolveRevision } from "../../git/revisions/resolve.js";
import { readTree } from "../../git/trees/tree.js";
import { splitRevisionsAndPaths } from "../../terminal/arguments/revisions-and-paths.js";
import { implement } from "../../terminal/command.js";
import { LogPrinter } from "../../terminal/commits/log-output.js";
import { spec } from "./spec.js";

export const command = implement(spec, async (context, args): Promise<number> => {
  const { repo, ui } = context;
  const { objects } = repo;
  const { revisions, paths } = splitRevisionsAndPaths(repo, args);
  const printer = new LogPrinter(context, args, paths, "show");
  const isRange = revisions.some((word) => splitRange(word) || /^\^|^[^:]*\^(?:[!@]|-\d*)$/.test(word));
  if (isRange || args.last("max-count", "walk-reflogs", "graph", "all-recorded")) return printer.print({ revisions });
  if (revisions.length === 0 || args.last("all", "branches", "tags", "remotes"))
    return printer.print({ revisions, source: "named" });

  const named = revisions.map((word) => ({ word, oid: resolveRevision(repo, word) }));
  const seen = new Set<Oid>();
  const title = (text: ByteString): void => {
    ui.line((printer.hasPrinted ? "\n" : "") + printer.style.paint("commit", text, printer.style.options.color));
    printer.hasPrinted = true;
  };
  await ui.page(repo, "show");
  for (let { word, oid } of named) {
    while (objects.header(oid)?.type === "tag") {
      const tag = parseTag(oid, objects.readAs(oid, "tag"));
      title(`tag ${tag.name}`);
      ui.write(taggerLines(tag, printer) + (tag.message && `\n${tag.message}`));
      oid = tag.object;
    }
    const type = objects.header(oid)?.type;
    if (type === "tree") {
      title(`tree ${word}`);
      ui.line();
      for (const { name, isDirectory } of readTree(objects, oid)) ui.line(isDirectory ? `${name}/` : name);
    } else if (type !== "commit") objects.readChunks(oid, (chunk) => ui.write(fromBuffer(chunk)));
    else if (!seen.has(oid)) await printer.print({ tips: [oid], source: "named" });
    seen.add(oid);
  }
  return printer.exitCode;
});

function taggerLines({ tagger }: Tag, { format, style }: LogPrinter): ByteString {
  if (!tagger || format.name === "oneline") return "";
  const who = `${tagger.name} <${tagger.email}>`;
  const date = dateFormatter(style.options.date ?? "default", style.repo.environment)(tagger.when);
  if (format.name === "fuller") return `Tagger:     ${who}\nTaggerDate: ${date}\n`;
  return `Tagger: ${who}\n${format.name === "medium" ? `Date:   ${date}\n` : ""}`;
}
