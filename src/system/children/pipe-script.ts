// What Node calls a pipe to a child is a socket, on which opening /dev/stdin or /dev/stdout fails. A file will not do
// either, as opening it again rewinds or empties it; nor a named pipe, as opening it waits for ever once the writer has
// left. So a shell makes real pipes around the program, and `cat` copies between each of them and Node's socket.
import { USUAL_PATH } from "./installed.js";

export interface Plumbing {
  readonly pipesInput: boolean;
  readonly pipesOutput: boolean;
  readonly pipesErrors: boolean;
  /** Standard output goes wherever standard error does. */
  readonly joinsOutput: boolean;
  /** The caller goes on meanwhile, so it needs the program's id, and must not wait for a daemon that keeps stderr. */
  readonly isConcurrent: boolean;
}

const CAT = `(PATH=${USUAL_PATH}:$PATH; exec cat)`;
const REPORT_LOSS = "echo lost >&3";
/** Unlike an empty trap, this is not passed on: the program alone decides what Ctrl-C does. */
const OUTLAST_KEYS = "trap : INT QUIT";

/**
 * A script that runs its arguments. It reports on descriptor 3, in lines: `pid N` if concurrent, `status N` when the
 * program ends, and `lost` if a copy broke off. Descriptors 4 and 5 stand for the program's output and errors, which
 * keeps the shell's own remarks out of them.
 */
export function pipeScript({ pipesInput, pipesOutput, pipesErrors, joinsOutput, isConcurrent }: Plumbing): string {
  const streams = `>&${joinsOutput ? 5 : 4} 2>&5 4>&- 5>&-`;
  const program = isConcurrent ? `/bin/sh -c 'echo pid $$ >&3; exec "$@" 3>&-' sh "$@"` : '"$@" 3>&-';
  let script = `{ ${OUTLAST_KEYS}; (exec ${program} ${streams}); echo status $? >&3; }`;
  const copy = `{ ${CAT} || ${REPORT_LOSS}; }`;
  if (pipesOutput) script = `{ ${script} 4>&1 | ${copy} >&4; }`;
  if (pipesErrors) script = `{ ${script} 5>&1 | ${isConcurrent ? `{ ${CAT} <&6 3>&- 4>&- & } 6<&0` : copy} >&5; }`;
  // A program need not read all its input.
  if (pipesInput) script = `{ trap '' INT QUIT; ${CAT} || [ "$(kill -l $?)" = PIPE ] || ${REPORT_LOSS}; } | ${script}`;
  return `${OUTLAST_KEYS}; exec 4>&1 5>&2 >/dev/null 2>&1; ${script}`;
}

export function readReport(report: string): { pid?: number; status?: number; isLost: boolean } {
  const [pid, status] = [/^pid (\d+)\n/m, /^status (\d+)\n/m].map((line) => line.exec(report)?.[1]);
  return {
    ...(pid && { pid: Number(pid) }),
    ...(status && { status: Number(status) }),
    isLost: /^lost$/m.test(report),
  };
}
