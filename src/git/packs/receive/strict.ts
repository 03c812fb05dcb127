// The further checks of received objects that `transfer.fsckObjects` turns on. Faults go by Git's names for them.
import { posix } from "node:path";
import { type ByteString, lowerAscii, splitLines, trim } from "../../../bytes.js";
import { ReelError } from "../../../errors.js";
import { readBytes } from "../../../system/disk.js";
import { type ObjectType, type Oid, ZERO_OID } from "../../objects/object.js";
import { TreeCursor } from "../../objects/tree-cursor.js";
import { withoutIgnorables } from "../../paths.js";
import { isValidRefName } from "../../refs/names.js";
import type { GitRepo } from "../../repository.js";
import type { ObjectSource } from "../write/reachable.js";
import { gitmodulesFaults } from "./submodule-rules.js";

/** Whose settings count: `fetch.fsck*` or `receive.fsck*`. */
export type Direction = "fetch" | "receive";

/** These are only warned of, unless the settings say otherwise. Git adds `gitmodulesParse`, but checks such a file's start. */
const MILD = /^(?:badFilemode|badTagName|missingTaggerEntry|(?:gitattributes|gitignore|mailmap)Symlink)$/;
const MODES = /^0*(?:100644|100755|100664|120000|40000|160000)$/;
/** The files that Git itself reads, with the short names that NTFS gives them. */
const SPECIAL_FILES = Object.entries({
  gitmodules: /(?:^|\\)(?:\.gitmodules|gitmod~[1-4]|gi7eba~\d)[. ]*(?:$|:)/i,
  gitattributes: /^(?:\.gitattributes|gitatt~[1-4]|gi7d29~\d)[. ]*(?:$|:)/i,
  gitignore: /^(?:\.gitignore|gitign~[1-4]|gi250a~\d)[. ]*(?:$|:)/i,
  mailmap: /^(?:\.mailmap|mailma~[1-4]|maba30~\d)[. ]*(?:$|:)/i,
});
const LARGEST_SPECIAL_FILE = 100 * 2 ** 20;
const LONGEST_ATTRIBUTES_LINE = 2047;

/** Each pattern takes a sound identity one part further; the first that fails names the fault. */
const IDENTITY_STEPS: readonly (readonly [string, RegExp])[] = [
  ["missingNameBeforeEmail", /^(?!<)/],
  ["badName", /^(?![^<]*>)/],
  ["missingEmail", /</],
  ["missingSpaceBeforeEmail", /^(?:[^<]* )</],
  ["badEmail", /^[^<]*<[^<>]*>/],
  ["missingSpaceBeforeDate", /^[^>]*> /],
  ["zeroPaddedDate", /^[^>]*> (?!0[^ ])/],
  ["badDateOverflow", /^[^>]*> (?!\d{20}|9[3-9]\d{17})/],
  ["badDate", /^[^>]*> [ \t]*\d+ /],
  ["badTimezone", /^[^>]*> [ \t]*\d+ [+-]\d{4}$/],
];

function identityFaults(identity: ByteString): string[] {
  const fault = IDENTITY_STEPS.find(([, pattern]) => !pattern.test(identity))?.[0];
  return fault ? [fault] : [];
}

function* textFaults(type: "commit" | "tag", text: ByteString): Generator<string> {
  const end = text.indexOf("\n\n");
  const header = end < 0 ? text : text.slice(0, end + 1);
  if (header.includes("\0")) yield "nulInHeader";
  if (!header.endsWith("\n")) yield "unterminatedHeader";
  const lines = header.split("\n");
  /** The values of the next lines, for as long as they have this key. */
  const take = (key: string): ByteString[] => {
    const count = lines.findIndex((line) => !line.startsWith(`${key} `));
    return lines.splice(0, count < 0 ? lines.length : count).map((line) => line.slice(key.length + 1));
  };
  for (const key of type === "tag" ? ["object", "type"] : ["tree", "parent"]) take(key);
  if (type === "tag") {
    const [[name], [tagger]] = [take("tag"), take("tagger")];
    if (name === undefined) yield "missingTagEntry";
    else if (!isValidRefName(`refs/tags/${name}`)) yield "badTagName";
    yield* tagger === undefined ? ["missingTaggerEntry"] : identityFaults(tagger);
    return;
  }
  const [authors, [committer]] = [take("author"), take("committer")];
  yield* authors.flatMap(identityFaults);
  if (authors.length !== 1) yield authors.length === 0 ? "missingAuthor" : "multipleAuthors";
  yield* committer === undefined ? ["missingCommitter"] : identityFaults(committer);
  if (text.includes("\0")) yield "nulInCommit";
}

/** Adds to `special` the files whose content is to be checked. Forbidden and repeated names are always refused. */
function* treeFaults(oid: Oid, data: Buffer, special: Map<Oid, Set<string>>): Generator<string> {
  let previous = "";
  for (let entry = new TreeCursor(oid, data), start = 0; entry.next(); start = entry.nameEnd + 21) {
    const [mode, name] = [data.toString("latin1", start, entry.nameStart - 1), entry.name()];
    const key = entry.type === "tree" ? `${name}/` : name;
    if (key < previous) yield "treeNotSorted";
    previous = key;
    if (mode.startsWith("0")) yield "zeroPaddedFilemode";
    if (!MODES.test(mode)) yield "badFilemode";
    if (entry.oid() === ZERO_OID) yield "nullSha1";
    const plain = withoutIgnorables(name);
    const kind = SPECIAL_FILES.find(([, pattern]) => pattern.test(plain))?.[0];
    if (kind && /^0*12....$/.test(mode)) yield `${kind}Symlink`;
    else if (kind === "gitmodules" || kind === "gitattributes")
      special.set(entry.oid(), (special.get(entry.oid()) ?? new Set<string>()).add(kind));
  }
}

function contentFaults(source: ObjectSource, oid: Oid, kind: string): string[] {
  const header = source.header(oid);
  if (header?.type !== "blob") return [`${kind}${header ? "Blob" : "Missing"}`];
  if (header.size > LARGEST_SPECIAL_FILE) return [`${kind}Large`];
  const text = source.readAs(oid, "blob").toString("latin1");
  if (kind === "gitmodules") return gitmodulesFaults(text);
  return text.split("\n").some((line) => line.length > LONGEST_ATTRIBUTES_LINE) ? ["gitattributesLineLength"] : [];
}

function skipList({ config, environment, workTree }: GitRepo, direction: Direction): Set<Oid> {
  const path = config.getPath(`${direction}.fsck.skipList`);
  const text = path === undefined ? "" : readBytes(posix.resolve(workTree ?? environment.cwd, path));
  if (text === undefined) throw new ReelError("bad-config", `cannot read '${path}', the ${direction}.fsck.skipList`);
  return new Set(splitLines(text).map((line) => lowerAscii(trim(line.replace(/#.*/s, "")))));
}

/** Throws at the first fault among `objects` that the settings do not excuse. */
export function checkStrictly(
  repo: GitRepo,
  direction: Direction,
  source: ObjectSource,
  objects: Iterable<readonly [Oid, { readonly type: ObjectType }]>,
): void {
  const skipped = skipList(repo, direction);
  const judge = (oid: Oid, type: string, faults: Iterable<string>): void => {
    for (const fault of new Set(faults)) {
      if (skipped.has(oid)) return;
      const setting = `${direction}.fsck.${fault}`;
      const level = repo.config.get(setting) ?? (MILD.test(fault) ? "warn" : "error");
      const problem = `the ${type} ${oid} fails the check ${setting}`;
      if (level === "warn") repo.environment.warn(problem);
      else if (level !== "ignore") {
        throw new ReelError("corrupt-object", problem);
      }
    }
  };
  const special = new Map<Oid, Set<string>>();
  for (const [oid, { type }] of objects) {
    // What is here already, such as the base of a delta, is not being received.
    if (type === "blob" || repo.objects.has(oid)) continue;
    const data = source.readAs(oid, type);
    judge(oid, type, type === "tree" ? treeFaults(oid, data, special) : textFaults(type, data.toString("latin1")));
  }
  for (const [oid, kinds] of special)
    for (const kind of kinds) judge(oid, `.${kind}`, contentFaults(source, oid, kind));
}
