// `reel undo -i`: a list of operations to move through, with a preview of going back.
import type { ByteString } from "../../../../bytes.js";
import { listOperations } from "../../../../engine/operations/list.js";
import { ReelError } from "../../../../errors.js";
import { Redaction } from "../../../../history/keep/expiry.js";
import { MAIN_WORKTREE } from "../../../../history/state/worktree-states.js";
import type { Context } from "../../../../terminal/command.js";
import { formatListedOperation } from "../../../../terminal/log/operation-list.js";
import { pathStyle } from "../../../../terminal/text/paths.js";
import { PLAIN } from "../../../../terminal/ui.js";
import { carryOut, type Preview, preview } from "./choice.js";
import { draw, fullPreview, pageHeight } from "./draw.js";
import { Screen } from "./screen.js";
import { press, START } from "./state.js";

interface Row {
  readonly id: number;
  readonly line: ByteString;
}

async function* ownOperations({ repo }: Context): AsyncGenerator<Row, undefined> {
  // The lines are cut as they are drawn, when the width is known.
  const style = { paint: PLAIN, quote: pathStyle(repo), redaction: Redaction.of(repo), columns: Infinity };
  let idWidth = 0;
  for await (const listed of listOperations(repo)) {
    const { id, steps } = listed.operation;
    if ((steps[0]?.worktree ?? MAIN_WORKTREE) !== repo.worktreeName) continue;
    idWidth ||= String(id).length;
    yield { id, line: formatListedOperation(repo, listed, idWidth, style).slice(0, -1) };
  }
}

/** Returns the preview that the user accepted, if any. */
async function choose(context: Context, screen: Screen): Promise<Preview | undefined> {
  const paint = context.ui.painter(context.repo, "interactive");
  const source = ownOperations(context);
  const rows: Row[] = [];
  let state = START;
  const loadAhead = async (): Promise<void> => {
    while (rows.length <= state.chosen + screen.size.rows) {
      const { value } = await source.next();
      if (!value) return;
      rows.push(value);
    }
  };
  await loadAhead();
  let shown: Preview | undefined;
  let isAccepted = false;
  for (;;) {
    const row = rows[state.chosen];
    if (!row) throw new ReelError("nothing-to-do", "the log holds nothing of this worktree", { exitCode: 1 });
    shown ??= await preview(context, { id: row.id, isAlone: state.isAlone }, state.scrolled !== undefined);
    const content = { ...shown, list: rows.map(({ line }) => line) };
    screen.show(draw(state, content, screen.size, paint));
    // Enter may have been typed ahead, and Ctrl-C or a signal have come while the preview was made.
    if (isAccepted && shown.plan !== undefined && !screen.isQuitting) return shown;
    isAccepted = false;
    await screen.wait();
    await loadAhead();
    // Keys that came faster than previews are made are all taken before the next one.
    for (let key = screen.take(); key; key = screen.take()) {
      if (key === "quit") return undefined;
      isAccepted = key === "accept";
      if (key === "accept") break;
      const [before, page] = [state, pageHeight(state, screen.size)];
      const last = state.scrolled === undefined ? rows.length - 1 : fullPreview(content, screen.size).length - page;
      state = press(state, key, page, last);
      if (state.chosen !== before.chosen || key === "alone" || key === "patch") shown = undefined;
      if (key === "alone" || key === "patch") break;
      await loadAhead();
    }
  }
}

export async function pick(context: Context): Promise<void> {
  const { ui, environment } = context;
  const { terminal } = ui;
  const isUsable = ui.isTerminal && terminal.isInputTerminal?.() && environment.variables.TERM !== "dumb";
  if (!isUsable || !terminal.keyboard) {
    throw new ReelError("invalid-argument", "'reel undo -i' needs a terminal that can move its cursor", {
      hint: "Find the operation with 'reel ops', and give its number to 'reel undo' or 'reel rewind'.",
    });
  }
  const screen = new Screen(terminal, terminal.keyboard());
  // A warning would be drawn over, so it waits until the screen is given back.
  const warnings = new Set<ByteString>();
  const quiet = { ...context, environment: { ...environment, warn: (text: ByteString) => void warnings.add(text) } };
  const accepted = await screen
    .during(() => choose(quiet, screen))
    .finally(() => {
      for (const text of warnings) environment.warn(text);
    });
  if (accepted) ui.write(await carryOut(context, accepted));
}
