// Checks a program's arguments, since plain JavaScript can pass anything, and a slip must never act on the repository.
import { optionsIn, type Table } from "../spec/options.js";
import { both, type Check, plain, shown, valuesBy } from "../validate.js";
import { ReelError } from "./error.js";

export function requireFit(check: Check, value: unknown, name: string, known: readonly string[] = []): void {
  const problem = check(value);
  if (!problem) return;
  const { where, wanted, found } = problem;
  if (wanted) throw new ReelError("invalid-argument", `${name}${where} must be ${wanted}, not ${shown(found)}`);
  const hint = `The options are ${known.join(", ")}.`;
  throw new ReelError("invalid-argument", `there is no option '${where.slice(1)}' here`, { hint });
}

/** Any option may be left out. One that is not known is refused, as it may be a misspelt `dryRun`. */
export function requireOptions(table: Table, value: unknown): void {
  const options = new Map(optionsIn(table));
  requireFit(
    both(
      plain,
      valuesBy((name) => options.get(name)?.check),
    ),
    value,
    "options",
    [...options.keys()],
  );
}
