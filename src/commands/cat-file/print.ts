import { type ByteString, fromBuffer } from "../../bytes.js";
import { hasCode, ReelError } from "../../errors.js";
import type { ObjectType, Oid } from "../../git/objects/object.js";
import { peel } from "../../git/objects/tag.js";
import { resolveRevision } from "../../git/revisions/resolve.js";
import { Mode, readTree } from "../../git/trees/tree.js";
import { usageError } from "../../spec/parse.js";
import { type Context, implement } from "../../terminal/command.js";
import { inputLines } from "../../terminal/terminal.js";
import { pathStyle } from "../../terminal/text/paths.js";
import { spec } from "./spec.js";

const TYPES: readonly ObjectType[] = ["blob", "tree", "commit", "tag"];
const DEFAULT_FORMAT = "%(objectname) %(objecttype) %(objectsize)";
const PLACEHOLDER = /%%|%\(([^)]*)\)/g;
const FIELDS = ["objectname", "objecttype", "objectsize", "rest"];

function writeContent({ repo, ui }: Context, oid: Oid, type: ObjectType): void {
  if (type !== "blob") ui.write(fromBuffer(repo.objects.readAs(oid, type)));
  else if (ui.isTerminal) repo.objects.readChunks(oid, (chunk) => ui.write(fromBuffer(chunk)));
  else {
    ui.flush();
    repo.objects.readChunks(oid, (chunk) =>
      ui.isTerminal ? ui.write(chunk.toString("latin1")) : ui.terminal.stdout.write(chunk),
    );
  }
}

function listTree({ repo, ui }: Context, tree: Oid): void {
  const quote = pathStyle(repo);
  for (const { mode, oid, name, isDirectory } of readTree(repo.objects, tree)) {
    const type = isDirectory ? "tree" : mode === Mode.gitlink ? "commit" : "blob";
    ui.line(`${mode.toString(8).padStart(6, "0")} ${type} ${oid}\t${quote(name)}`);
  }
}

function answerBatch(context: Context, format: ByteString, withContent: boolean): void {
  const { repo, ui } = context;
  const used = [...format.matchAll(PLACEHOLDER)].flatMap(([, field]) => field ?? []);
  const unknown = used.find((field) => !FIELDS.includes(field));
  if (unknown !== undefined) {
    throw new ReelError("invalid-argument", `unknown format element: ${unknown}`, {
      hint: `Use ${FIELDS.join(", ")}.`,
    });
  }
  const answer = (name: ByteString, rest: ByteString): void => {
    let oid: Oid;
    try {
      oid = resolveRevision(repo, name);
    } catch (error) {
      if (!hasCode(error, "unknown-revision", "ambiguous-revision", "invalid-argument")) throw error;
      return void ui.line(`${name} ${error.code === "ambiguous-revision" ? "ambiguous" : "missing"}`);
    }
    const header = repo.objects.header(oid);
    if (!header) return void ui.line(`${name} missing`);
    const values: Record<string, ByteString> = {
      objectname: oid,
      objecttype: header.type,
      objectsize: `${header.size}`,
      rest,
    };
    ui.line(format.replace(PLACEHOLDER, (_, field = "") => values[field] ?? "%"));
    if (!withContent) return;
    writeContent(context, oid, header.type);
    ui.line();
  };
  for (const line of inputLines(ui.terminal)) {
    const [, name = line, rest = ""] = (used.includes("rest") && /^([^ \t]*)[ \t]+(.*)$/s.exec(line)) || [];
    answer(name, rest);
    ui.flush();
  }
}

export const command = implement(spec, async (context, args) => {
  const { repo, ui } = context;
  const { words } = args;
  const [mode, rival] = (["t", "s", "e", "p", "batch", "batch-check"] as const).filter((name) => args.flag(name));
  if (rival) throw usageError("give only one of -t, -s, -e, -p, --batch and --batch-check");
  if (mode === "batch" || mode === "batch-check") {
    if (words.length > 0) throw usageError("batch modes take no arguments");
    answerBatch(context, args.value(mode) ?? DEFAULT_FORMAT, mode === "batch");
    return 0;
  }
  const name = words.at(-1);
  if (name === undefined || words.length !== (mode ? 1 : 2)) throw usageError("give one object, and a type or a flag");
  const oid = resolveRevision(repo, name);
  const header = repo.objects.header(oid);
  if (mode === "e") return header ? 0 : 1;
  if (!header) throw new ReelError("missing-object", `Not a valid object name ${name}`);
  if (mode === "t" || mode === "s") ui.line(mode === "t" ? header.type : `${header.size}`);
  else if (mode === "p" && header.type === "tree") listTree(context, oid);
  else {
    const type = mode ? header.type : TYPES.find((known) => known === words[0]);
    if (!type) throw new ReelError("invalid-argument", `invalid object type "${words[0]}"`);
    writeContent(context, peel(repo.objects, oid, type), type);
  }
  return 0;
});
