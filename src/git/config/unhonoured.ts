// The settings that reel does not honour, although they would change a result. docs/settings.md classes every setting.
// Those that hold for one URL or remote are refused where the connection is made.
import { type ByteString, lowerAscii } from "../../bytes.js";
import { unsupported } from "../../errors.js";
import type { Environment } from "../../system/environment.js";
import { type Config, parseBoolean } from "./config.js";

interface Unhonoured {
  /** Without any subsection: `remote.vcs` stands for `remote.NAME.vcs`. */
  readonly names: string;
  /** "write" stands for any command that is about to record a change. */
  readonly commands: string;
  /** What reel would do instead. */
  readonly instead: string;
  /** Which values matter. Without it, all but false and the empty one. */
  readonly when?: (value: ByteString, config: Config) => boolean;
}

const FETCHING = "fetch pull";
const CONNECTING = `clone ${FETCHING} push`;
const DIFFING = "diff log show";
const CHECKING_OUT = "checkout switch restore reset";
const CONVERTING = `${CHECKING_OUT} add rm commit stash merge merge-tree cherry-pick revert rebase pull clone`;

const isOn = (value: ByteString): boolean => parseBoolean(value) !== false;
const isNot =
  (...usual: string[]) =>
  (value: ByteString): boolean =>
    !usual.includes(lowerAscii(value));
const forSubmodules =
  (matters: (value: ByteString) => boolean) =>
  (value: ByteString, config: Config): boolean =>
    matters(value) && config.subsections("submodule").length > 0;

/** Whether files made under the process's umask would lack, or exceed, what `core.sharedRepository` asks for. */
function defeatsSharing(value: ByteString): boolean {
  if (/^(?:umask|0+)$/.test(value) || !isOn(value)) return false;
  const mode = 0o666 & ~process.umask();
  if (/^0[0-7]{3}$/.test(value)) return mode !== (Number.parseInt(value, 8) & 0o666);
  const needed = /^(?:all|world|everybody|2)$/.test(value) ? 0o664 : 0o660;
  return (mode & needed) !== needed;
}

/** To go on would give a wrong or unsafe result. */
export const REFUSED: readonly Unhonoured[] = [
  {
    names: "core.sharedRepository",
    commands: "write init clone repack repair",
    when: defeatsSharing,
    instead: "takes permissions from the umask alone, so it needs one that matches, such as 002 for a group",
  },
  { names: "attr.tree", commands: CONVERTING, instead: "reads attributes from the files and the index" },
  { names: "init.defaultObjectFormat", commands: "init", when: isNot("sha1"), instead: "makes SHA-1 repositories" },
];

/** The result differs from Git's, but does no harm. */
export const WARNED: readonly Unhonoured[] = [
  { names: "attr.tree", commands: `status ${DIFFING}`, instead: "reads attributes from the files and the index" },
  { names: "init.defaultRefFormat", commands: "init clone", when: isNot("files"), instead: "keeps refs in files" },
  { names: "http.cookieFile", commands: CONNECTING, instead: "sends no cookies" },
  { names: "http.curloptResolve", commands: CONNECTING, instead: "asks the system for a host's address" },
  {
    names: "http.proxySSLCAInfo http.proxySSLCert http.proxySSLKey",
    commands: CONNECTING,
    instead: "has no separate certificates for a proxy",
  },
  {
    names: "submodule.recurse",
    commands: `${CHECKING_OUT} ${FETCHING}`,
    when: forSubmodules(isOn),
    instead: "leaves submodules as they are",
  },
  {
    names: "fetch.recurseSubmodules submodule.fetchRecurseSubmodules",
    commands: FETCHING,
    when: forSubmodules(isOn),
    instead: "fetches nothing in submodules",
  },
  {
    names: "submodule.propagateBranches",
    commands: "branch",
    when: forSubmodules(isOn),
    instead: "makes no branches in submodules",
  },
  {
    names: "diff.ignoreSubmodules submodule.ignore",
    commands: "status diff",
    when: forSubmodules(isNot("none")),
    instead: "shows the changes of every submodule",
  },
  {
    names: "status.submoduleSummary",
    commands: "status",
    when: forSubmodules(isOn),
    instead: "lists no commits of submodules",
  },
  {
    names: "diff.submodule",
    commands: DIFFING,
    when: forSubmodules(isNot("short")),
    instead: "shows a submodule's two ids",
  },
  { names: "diff.external diff.command", commands: "diff", instead: "runs no external diff program" },
  { names: "diff.orderFile", commands: DIFFING, instead: "lists files by name" },
  { names: "diff.interHunkContext", commands: DIFFING, instead: "joins only hunks that touch" },
  {
    names: "log.diffMerges",
    commands: "log show",
    when: isNot("separate", "m", "on"),
    instead: "shows a diff for each parent under -m",
  },
  { names: "log.showSignature", commands: "log show", instead: "does not check the signatures of what it shows" },
  { names: "notes.displayRef", commands: "log show", instead: "shows only the notes of core.notesRef" },
  {
    names: "i18n.logOutputEncoding",
    commands: "log show",
    when: isNot("utf-8", "utf8"),
    instead: "does not convert to it",
  },
  { names: "blame.ignoreRevsFile", commands: "blame", instead: "passes over no commit" },
  { names: "versionsort.suffix", commands: "tag", instead: "gives suffixes no special place" },
  { names: "rebase.backend", commands: "rebase", when: isNot("merge"), instead: "always rebases by merging" },
  { names: "revert.reference", commands: "revert", instead: "cites the commit by its whole id" },
  { names: "pack.packSizeLimit", commands: "gc repack", instead: "writes one pack of any size" },
];

/** Refuses `command`, or warns, for each setting that bears on it and is not honoured. */
export function checkSettings(
  { config, environment }: { readonly config: Config; readonly environment: Environment },
  command: string,
): void {
  if (environment.variables.GIT_ATTR_SOURCE && CONVERTING.split(" ").includes(command))
    throw unsupported("the variable GIT_ATTR_SOURCE");
  for (const [name, instead] of inForce(REFUSED, config, command)) {
    throw unsupported(`the setting ${name}`, `reel ${instead}. Nothing was changed; git can do this.`);
  }
  for (const [name, instead] of inForce(WARNED, config, command)) {
    if (config.getBoolean("advice.ignoredSetting") !== false) environment.warn(`${name} is ignored: reel ${instead}`);
  }
}

function inForce(table: readonly Unhonoured[], config: Config, command: string): Map<ByteString, string> {
  const found = new Map<ByteString, string>();
  for (const { names, commands, instead, when = isOn } of table) {
    if (!commands.split(" ").includes(command)) continue;
    for (const name of names.split(" ")) {
      const [section = "", key] = name.split(".");
      // A subsection may be a URL, whose login is left out of the message.
      const spellings = [name, ...config.subsections(section).map((inner) => `${section}.${inner}.${key}`)];
      for (const spelling of spellings) {
        const value = config.get(spelling);
        if (value !== undefined && when(value, config)) found.set(spelling.replace(/\/\/[^/]*@/, "//"), instead);
      }
    }
  }
  return found;
}
