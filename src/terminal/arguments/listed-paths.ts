import { posix } from "node:path";
import type { ByteString } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import { unescapePath } from "../../git/text/quote.js";
import { Arguments } from "../../spec/parse.js";
import type { PATHSPEC_OPTIONS } from "../../spec/shared/pathspec.js";
import { readFile } from "../../system/disk.js";
import type { Context } from "../command.js";

type Listing = keyof typeof PATHSPEC_OPTIONS;

/** The arguments as if the paths of `--pathspec-from-file` stood after `--`. Up to `revisions` operands may come before. */
export function withListedPaths<Name extends string>(
  { environment, ui }: Context,
  args: Arguments<Name | Listing>,
  revisions = 0,
): Arguments<Name | Listing> {
  const [file, hasNuls] = [args.value("pathspec-from-file"), args.flag("pathspec-file-nul")];
  if (file === undefined) {
    if (hasNuls)
      throw new ReelError("invalid-argument", "the option '--pathspec-file-nul' requires '--pathspec-from-file'");
    return args;
  }
  args.exclusive("pathspec-from-file", "patch");
  if (args.operands.length > revisions || args.afterDashes?.length)
    throw new ReelError("invalid-argument", "'--pathspec-from-file' and pathspec arguments cannot be used together");
  const data = file === "-" ? ui.terminal.readStdin() : readFile(posix.resolve(environment.cwd, file));
  if (!data) throw new ReelError("not-found", `could not read the paths in '${file}': No such file`);
  const entries = data.toString("latin1").split(hasNuls ? "\0" : /\r?\n/);
  if (entries.at(-1) === "") entries.pop();
  return new Arguments(args.given, args.operands, hasNuls ? entries : entries.map(pathOnLine), args.ignored);
}

function pathOnLine(line: ByteString): ByteString {
  if (line.includes("\0"))
    throw new ReelError("bad-pathspec", "the list of paths holds a NUL", { hint: "Pass --pathspec-file-nul." });
  if (!line.startsWith('"')) return line;
  const quoted = /^"((?:[^"\\]|\\.)*)"$/s.exec(line)?.[1];
  if (quoted === undefined) throw new ReelError("bad-pathspec", `line is badly quoted: ${line}`);
  return unescapePath(quoted);
}
