// The script that git runs as `core.fsmonitor`. It is shell, because starting Node would add 40 ms to every `git status`.
import type { ByteString } from "../bytes.js";
import { REQUEST_MARK } from "../history/watched/channel.js";
import type { DiskPath } from "../system/disk.js";
import { shellQuote } from "../system/shell-quote.js";

/** How long the hook waits for a sign of life. The watcher gives one every second while it works. */
const PATIENCE_SECONDS = 3;

/**
 * Git passes the protocol's version and its last token. Exit status 1 makes it look at every file itself.
 *
 * A plain shell cannot read with a time limit. So `sleep` holds the answer's pipe open, and when it ends, so does `read`.
 */
export function hookScript(home: DiskPath, node: DiskPath, program: DiskPath): ByteString {
  return `# Written by 'reel watch'. Git runs this before it touches a file.
home=${shellQuote(home)} node=${shellQuote(node)} program=${shellQuote(program)}
test "$1" = 2 || exit 1

is_running() {
  read -r pid descriptor 2>/dev/null <"$home/pid" || return 1
  if test -d /proc/self/fd; then test "/proc/$pid/fd/$descriptor" -ef "$home/requests"; else kill -0 "$pid" 2>/dev/null; fi
}

# Says so once, then keeps out of the way for a minute.
give_up() {
  echo "warning: reel is not protecting this repository: $1; see 'reel watch status'" >&2
  true 2>/dev/null >"$home/failed"
  exit 1
}

start() {
  test -e "$home/failed" && test -n "$(find "$home/failed" -mmin -1 2>/dev/null)" && exit 1
  test -x "$node" || node=$(command -v node)
  # An upgrade may have moved the package.
  test -f "$program" || program=$(dirname "$(realpath "$(command -v reel)" 2>/dev/null)")/\${program##*/}
  case $program in /*) ;; *) program= ;; esac
  test -f "$program" || give_up "it is no longer installed"
  "$node" "$program" start "$home" </dev/null >/dev/null 2>&1 || give_up "its watcher did not start"
}

ask() {
  call=$home/calls/$$
  test -p "$call" || mkfifo "$call" 2>/dev/null || give_up "its watcher cannot be reached"
  sleep ${PATIENCE_SECONDS} >"$call" 2>/dev/null &
  exec 3<"$call" 4<>"$home/requests"
  printf '%s\\0' ${REQUEST_MARK} git $$ $PPID "$1" "$PWD" "$GIT_DIR" "$GIT_CONFIG_GLOBAL" >&4
  while read -r word warning <&3; do
    if test "$word" = done; then
      kill $! 2>/dev/null
      test -z "$warning" || printf 'warning: reel: %s\\n' "$warning" >&2
      exec cat "$call.answer" 2>/dev/null
    fi
    sleep ${PATIENCE_SECONDS} >"$call" 2>/dev/null 3<&- 4<&- &
  done
  exec 3<&- 4<&-
}

is_running || start
ask "$2"
# It has died or hangs. A new one can still save the files, as git has not gone on yet.
if is_running && test -d /proc/self/fd; then kill -9 "$pid"; fi
start
ask "$2"
give_up "its watcher does not answer"
`;
}
