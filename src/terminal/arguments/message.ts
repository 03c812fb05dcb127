import { posix } from "node:path";
import { toBuffer } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import { refuseNulInMessage } from "../../git/text/text-file.js";
import type { Arguments } from "../../spec/parse.js";
import { readFile } from "../../system/disk.js";
import type { Context } from "../command.js";

/** As bytes, which the library takes exactly as they are. */
export function messageOf<Name extends string>(
  { environment, ui }: Context,
  args: Arguments<Name | "message" | "file">,
): Buffer | undefined {
  args.exclusive("message", "file");
  const [paragraphs, file] = [args.values("message"), args.value("file")];
  if (paragraphs.length > 0)
    return toBuffer(paragraphs.map((text) => (text === "" || text.endsWith("\n") ? text : `${text}\n`)).join("\n"));
  if (file === undefined) return undefined;
  const data = file === "-" ? ui.terminal.readStdin() : readFile(posix.resolve(environment.cwd, file));
  if (!data) throw new ReelError("not-found", `could not read log file '${file}': No such file`);
  refuseNulInMessage(data.toString("latin1"), file === "-" ? "standard input" : file);
  return data;
}
