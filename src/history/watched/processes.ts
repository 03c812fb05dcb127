// What the system tells of other processes.
import { type ByteString, fromBuffer, splitLines } from "../../bytes.js";
import { systemCode } from "../../errors.js";
import { failedWith, readFile, realPath } from "../../system/disk.js";

/** Numbers are used again, so a process is known by its start as well, where the system gives that. */
export interface ProcessId {
  readonly pid: number;
  readonly start: string;
}

export interface ProcessInfo extends ProcessId {
  readonly parent: number;
  readonly words: readonly ByteString[];
}

const HAS_PROC = process.platform === "linux";

/** Undefined if the process has just ended, or is another user's. */
function inProc<T>(pid: number, name: string, read: (path: ByteString) => T): T | undefined {
  try {
    return read(`/proc/${pid}/${name}`);
  } catch (error) {
    if (failedWith(error, "ESRCH", "EACCES", "EPERM")) return undefined;
    throw error;
  }
}

function statusOf(pid: number): Omit<ProcessInfo, "words"> | undefined {
  const text = inProc(pid, "stat", readFile)?.toString("latin1");
  const fields = text?.slice(text.lastIndexOf(")") + 2).split(" ");
  return fields && fields[0] !== "Z" ? { pid, parent: Number(fields[1]), start: fields[19] ?? "" } : undefined;
}

export function isRunning({ pid, start }: ProcessId): boolean {
  if (HAS_PROC) return statusOf(pid)?.start === start;
  try {
    return process.kill(pid, 0);
  } catch (error) {
    if (systemCode(error) === "ESRCH" || systemCode(error) === "EPERM") return false;
    throw error;
  }
}

/** Where a process stands, or what one of its descriptors leads to: `cwd`, or `fd/3`. Undefined if that cannot be told. */
export function linkOf(pid: number, name: string): ByteString | undefined {
  return HAS_PROC ? (inProc(pid, name, realPath) ?? "") : undefined;
}

/** A process, then its parent, and so on. */
export async function ancestry(pid: number): Promise<ProcessInfo[]> {
  const table = HAS_PROC ? undefined : await processTable();
  const describe = (at: number): ProcessInfo | undefined => {
    if (table) return table.get(at);
    const status = statusOf(at);
    return (
      status && {
        ...status,
        words: inProc(at, "cmdline", readFile)?.toString("latin1")?.replace(/\0$/, "").split("\0") ?? [],
      }
    );
  };
  const chain: ProcessInfo[] = [];
  for (let found = describe(pid); found && chain.length < 64; found = describe(found.parent)) chain.push(found);
  return chain;
}

/** `ps` joins the words with spaces, so one that holds a space is split. */
async function processTable(): Promise<Map<number, ProcessInfo>> {
  const { execFileSync } = await import("node:child_process");
  const rows = splitLines(fromBuffer(execFileSync("ps", ["-Aww", "-o", "pid=,ppid=,args="], { maxBuffer: Infinity })));
  return new Map(
    rows.map((row) => {
      const [pid, parent, ...words] = row.trim().split(/ +/);
      return [Number(pid), { pid: Number(pid), parent: Number(parent), start: "", words }];
    }),
  );
}
