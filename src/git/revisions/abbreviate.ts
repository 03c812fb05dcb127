import { ReelError } from "../../errors.js";
import type { Oid } from "../objects/object.js";
import type { GitRepo } from "../repository.js";

const SHORTEST = 4;
const FULL = 40;

/** Returns the function that shortens ids for display, to at least `length` digits or else as `core.abbrev` says. */
export function abbreviator(repo: GitRepo, length?: number): (oid: Oid) => string {
  const minimum = length === undefined ? configuredLength(repo) : Math.min(Math.max(length, SHORTEST), FULL);
  return minimum === FULL ? (oid) => oid : (oid) => repo.objects.abbreviate(oid, minimum);
}

function configuredLength({ config }: GitRepo): number | undefined {
  const setting = config.get("core.abbrev") ?? "auto";
  if (/^auto$/i.test(setting)) return undefined;
  const length = /^(?:no|off|false|)$/i.test(setting) ? FULL : (config.getInteger("core.abbrev") ?? FULL);
  if (length < SHORTEST) throw new ReelError("bad-config", `core.abbrev is out of range: ${setting}`);
  return Math.min(length, FULL);
}
