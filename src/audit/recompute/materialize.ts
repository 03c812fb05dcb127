// Builds a repository of its own, as this one stood at some step.

import { posix } from "node:path";
import type { ByteString } from "../../bytes.js";
import { init } from "../../engine/init.js";
import { findPosition, requireLog } from "../../engine/operations/find.js";
import { hasCode, ReelError } from "../../errors.js";
import { EntryFlag } from "../../git/index/entry.js";
import type { Oid } from "../../git/objects/object.js";
import type { ObjectStore } from "../../git/objects/store.js";
import type { RepoPath } from "../../git/paths.js";
import { type GitRepo, openGitRepo } from "../../git/repository.js";
import { onlyPaths, treeFiles } from "../../git/trees/changes.js";
import { Mode } from "../../git/trees/tree.js";
import { netWrites } from "../../history/files/images.js";
import { snapshotFiles } from "../../history/files/snapshot.js";
import { withHistory } from "../../history/history.js";
import { Redaction } from "../../history/keep/expiry.js";
import type { History } from "../../history/locked-history.js";
import { objectsNamedBy } from "../../history/log/events.js";
import { formatPosition, type Position, type Step } from "../../history/log/records.js";
import { EMPTY_STATE, eventsBetween, type State } from "../../history/state/state.js";
import { type Invocation, transact } from "../../history/transact.js";
import * as disk from "../../system/disk.js";
import type { Environment } from "../../system/environment.js";
import type { FileContent } from "../../worktree/write/file-plan.js";
import { objectsNeededBy } from "../checks/needs.js";
import { ObjectWalk } from "../checks/objects.js";
import { withTemporaryDirectory } from "../temporary.js";

const LOCATING_VARIABLES = /^GIT_(?:DIR|WORK_TREE|COMMON_DIR|INDEX_FILE|(?:ALTERNATE_)?OBJECT_DIRECTOR(?:Y|IES))$/;
/** These decide which bytes a checkout writes. */
const COPIED_SETTINGS = ["core.autocrlf", "core.eol"];

/** `directory` must be absent or empty. It appears whole or not at all, and `source` is only read. */
export async function materialize(
  source: GitRepo,
  invocation: Invocation,
  id: ByteString,
  directory: ByteString,
): Promise<{ position: Position; path: disk.DiskPath }> {
  requireLog(source);
  const wanted = posix.resolve(source.environment.cwd, directory);
  const path = disk.realPath(wanted) ?? wanted;
  if (disk.lstat(path) && (!disk.isDirectory(path) || disk.listDirectory(path).length > 0))
    throw new ReelError("already-exists", `'${directory}' already exists and is not an empty directory`);
  let above = posix.dirname(path);
  while (!disk.lstat(above)) above = posix.dirname(above);
  if (`${disk.realPath(above)}/`.startsWith(`${source.commonDir}/`))
    throw new ReelError("unsafe-path", `'${directory}' is inside this repository's Git directory`);

  const find = async (history: History): Promise<{ position: Position; step: Step | undefined; state: State }> => {
    const { position, operation } = await findPosition(history, id);
    const { state } = await history.log.stateAt(position, operation.steps[0]?.worktree ?? "");
    return { position, step: operation.steps[position.step - 1], state };
  };
  const { position, step, state } = await withHistory(source, find, { catchUp: false });
  await withTemporaryDirectory(above, async (scratch) => {
    try {
      const redaction = Redaction.of(source);
      const redactedStep = step && redaction.steps([step])[0];
      await build(source, invocation, `${scratch}/repository`, redaction.state(state), redactedStep);
    } catch (error) {
      if (!hasCode(error, "missing-object")) throw error;
      throw new ReelError(error.code, `cannot build step ${formatPosition(position)}: ${error.rawMessage}`, {
        hint: "Nothing was written. Its content may have been expired or purged.",
      });
    }
    disk.makeDirectory(posix.dirname(path));
    disk.rename(`${scratch}/repository`, path);
  });
  return { position, path };
}

async function build(
  source: GitRepo,
  invocation: Invocation,
  cwd: disk.DiskPath,
  state: State,
  step?: Step,
): Promise<void> {
  const variables = Object.entries(source.environment.variables).filter(([name]) => !LOCATING_VARIABLES.test(name));
  const environment: Environment = { ...source.environment, cwd, variables: Object.fromEntries(variables) };
  const bare = source.workTree === undefined;
  const { gitDir } = await init(environment, { bare, template: "" });
  for (const name of ["shallow", "info/attributes", "info/exclude"]) {
    const content = disk.readFile(`${source.commonDir}/${name}`);
    if (content) disk.writeFile(`${gitDir}/${name}`, content);
  }
  const files = bare ? new Map<RepoPath, FileContent>() : filesAt(source.objects, state, step);
  const target = openGitRepo({ ...environment, variables: { ...environment.variables, GIT_DIR: gitDir } });
  try {
    copyObjects(source, target.objects, state, files.values());
    await target.objects.flush();
    const continued = { ...invocation, continuation: {} };
    await transact(target, continued, (tx) => {
      for (const name of COPIED_SETTINGS) tx.setConfig(name, source.config.getAll(name).slice(-1));
    });
    await transact(target, continued, (tx) => {
      for (const [ref, value] of state.refs) tx.moveRef(ref, value, undefined);
      if (state.head !== null) tx.switchHead(state.head, undefined);
      for (const [name, content] of state.files) tx.setStateFile(name, content);
      if (bare) return;
      tx.writeFiles(files);
      tx.setIndexState(state.index);
    });
  } finally {
    target.close();
  }
}

/** The index's files, with conflicts as the merge left them, and on top whatever the step itself wrote or saw. */
function filesAt(objects: ObjectStore, { index, files: stateFiles }: State, step?: Step): Map<RepoPath, FileContent> {
  const events = step?.events ?? [];
  const snapshot = events.findLast((event) => event.type === "FilesSeen");
  const files: Map<RepoPath, FileContent> = treeFiles(objects, snapshot?.tree ?? index.tree);
  const conflicts = new Set<RepoPath>();
  for (const { path, mode, oid, stage, flags } of index.special) {
    if (flags & EntryFlag.skipWorktree) files.delete(path);
    if (stage > 0) conflicts.add(path);
    if (stage > 1 && !files.has(path)) files.set(path, { mode, oid });
  }
  const merged = stateFiles.get("AUTO_MERGE")?.slice(0, 40);
  if (conflicts.size > 0 && merged && objects.has(merged))
    for (const [path, version] of treeFiles(objects, merged, onlyPaths(conflicts))) files.set(path, version);
  const written = netWrites(objects, events).map(({ path, after }) => [path, after] as const);
  for (const [path, content] of [...written, ...(snapshot ? snapshotFiles(objects, snapshot) : [])]) {
    if (content) files.set(path, content);
    else files.delete(path);
  }
  return files;
}

function copyObjects(source: GitRepo, target: ObjectStore, state: State, files: Iterable<FileContent>): void {
  const walk = new ObjectWalk(source, ({ type, data }) => target.write(type, data));
  const events = eventsBetween(EMPTY_STATE, state);
  const blobs = [...files].flatMap(({ mode, oid }): Oid[] => (mode === Mode.gitlink ? [] : [oid]));
  const mentioned = events.flatMap(objectsNamedBy).filter((oid) => source.objects.has(oid));
  for (const oid of [...events.flatMap(objectsNeededBy), ...mentioned, ...blobs]) walk.check(oid);
}
