import { type ByteString, fromText } from "../bytes.js";
import type { Surroundings } from "../cli/main.js";
import { ReelError } from "../errors.js";
import { EXIT_ON_CLOSED_PIPE, OutputClosed, type Terminal } from "../terminal/terminal.js";
import { Ui } from "../terminal/ui.js";
import { COMMANDS } from "./commands.js";
import { Failure } from "./failure.js";
import { Gitlet } from "./gitlet.js";

const EXIT_ON_FAULT = 128;

/** Runs one Gitlet command line and returns its exit code. */
export async function main(
  argv: readonly ByteString[],
  surroundings: Surroundings,
  terminal: Terminal,
): Promise<number> {
  const ui = new Ui(terminal);
  try {
    try {
      await dispatch(argv, surroundings, ui);
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      ui.line(error.message);
    }
    ui.flush();
    return 0;
  } catch (error) {
    if (error instanceof OutputClosed) return EXIT_ON_CLOSED_PIPE;
    if (error instanceof ReelError) {
      ui.note(`fatal: ${error.rawMessage}`);
      if (error.hint) ui.note(`hint: ${error.hint}`);
    } else ui.note(`fatal: internal error: ${fromText(String(error))}`);
    return EXIT_ON_FAULT;
  }
}

async function dispatch([name, ...operands]: readonly ByteString[], surroundings: Surroundings, ui: Ui): Promise<void> {
  if (name === undefined) throw new Failure("noCommand");
  const command = Object.hasOwn(COMMANDS, name) ? COMMANDS[name] : undefined;
  if (!command) throw new Failure("unknownCommand");
  if (!command.accepts(operands)) throw new Failure("operands");
  const session = new Gitlet(surroundings, ui, { command: name, args: operands });
  try {
    if (name !== "init") await session.open();
    await command.run(session, ...operands);
  } finally {
    session.close();
  }
}
