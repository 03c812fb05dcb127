// The state of a series of picks or reverts as the files in `sequencer/`.
import type { ByteString } from "../../../bytes.js";
import { setValues, valuesIn } from "../../../git/config/edit.js";
import { isOid, type Oid } from "../../../git/objects/object.js";
import { type StateFiles, stateValue } from "../../in-progress.js";
import type { PickSeries, ReplayOptions } from "../state.js";
import { formatTodo, parseTodo, type TodoSyntax } from "../todo.js";

export const SERIES_DIRECTORY = "sequencer/";

const FLAG_KEYS = {
  noCommit: "no-commit",
  edit: "edit",
  allowEmpty: "allow-empty",
  signoff: "signoff",
  recordOrigin: "record-origin",
  fastForward: "allow-ff",
} as const;

/** The line that ran last stays at the top of the list: `--continue` starts from the second. */
export function seriesToFiles(
  { options, origHead, lastHead, current, todo }: PickSeries,
  abbreviate: (oid: Oid) => string,
): Record<string, ByteString | undefined> {
  const settings: Record<string, ByteString | number | boolean | readonly ByteString[] | undefined> = {
    ...Object.fromEntries(
      Object.entries(FLAG_KEYS).map(([option, key]) => [key, options[option as keyof typeof FLAG_KEYS] || undefined]),
    ),
    edit: options.edit,
    "keep-redundant-commits": options.empty === "keep" || undefined,
    "drop-redundant-commits": options.empty === "drop" || undefined,
    mainline: options.mainline,
    strategy: options.strategy,
    "gpg-sign": options.sign === true ? "" : options.sign || undefined,
    "strategy-option": options.strategyOptions,
    "default-msg-cleanup": options.cleanup,
  };
  let opts = "";
  for (const [key, value] of Object.entries(settings))
    opts = setValues(opts, `options.${key}`, [value ?? []].flat().map(String));
  return {
    head: `${origHead ?? ""}\n`,
    todo: formatTodo(current ? [current, ...todo] : todo, { abbreviate, plainSubject: true }),
    opts: opts || undefined,
    // Git refuses a key in `opts` that it does not know.
    no_gpg_sign: options.sign === false ? "" : undefined,
    "abort-safety": `${lastHead ?? ""}\n`,
  };
}

export function seriesFromFiles(files: StateFiles, syntax: TodoSyntax): PickSeries | undefined {
  const list = files.get(`${SERIES_DIRECTORY}todo`);
  if (list === undefined) return undefined;
  const all = (key: string): ByteString[] => valuesIn(files.get(`${SERIES_DIRECTORY}opts`) ?? "", `options.${key}`);
  const flag = (key: string): boolean | undefined => (all(key).length > 0 ? all(key).at(-1) === "true" : undefined);
  const commit = (name: string): Oid | undefined => [stateValue(files, SERIES_DIRECTORY + name) ?? ""].find(isOid);
  const signingKey = all("gpg-sign").at(-1);
  const options: ReplayOptions = {
    ...Object.fromEntries(Object.entries(FLAG_KEYS).map(([option, key]) => [option, flag(key)])),
    empty: flag("keep-redundant-commits") ? "keep" : flag("drop-redundant-commits") ? "drop" : "stop",
    mainline: all("mainline").map(Number).at(-1),
    strategy: all("strategy").at(-1),
    strategyOptions: all("strategy-option"),
    sign: files.has(`${SERIES_DIRECTORY}no_gpg_sign`) ? false : signingKey === "" || signingKey,
    cleanup: all("default-msg-cleanup").at(-1),
  };
  const [current, ...todo] = parseTodo(list, syntax);
  return { kind: "picks", options, origHead: commit("head"), lastHead: commit("abort-safety"), current, todo };
}
