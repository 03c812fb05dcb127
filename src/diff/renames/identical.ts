import { isRegular } from "../../git/trees/tree.js";
import { MAX_SCORE } from "../../kernels/similarity.js";
import { type Destination, type Pairing, pair, type RenameFile, remaining, type Source } from "./pairing.js";

/** Git looks no further than this for a source with the right base name. */
const MAX_ALTERNATIVES = 100;

/** The first pass: pairs files with the same content, reading none. Returns the number of pairs. */
export function pairIdentical(pairing: Pairing): number {
  const { sources, destinations, copies } = remaining(pairing);
  // Each group is in reverse path order, so that taking one of its first sources is cheap however long it is.
  const groups = new Map<string, Source[]>();
  for (const source of sources.toReversed()) {
    const group = groups.get(contentKey(source));
    if (group) group.push(source);
    else groups.set(contentKey(source), [source]);
  }
  let pairs = 0;
  for (const destination of destinations) {
    const group = groups.get(contentKey(destination));
    const source = group && bestOf(group, destination);
    if (!source) continue;
    if (!copies) group.splice(group.lastIndexOf(source), 1);
    pair(source, destination, MAX_SCORE);
    pairs++;
  }
  return pairs;
}

/** Regular files may differ in the executable bit; anything else must keep its mode. */
function contentKey({ version }: RenameFile): string {
  return isRegular(version.mode) ? version.oid : `${version.mode} ${version.oid}`;
}

/** Being unused and sharing the base name count alike, and the first of equals wins. */
function bestOf(group: readonly Source[], destination: Destination): Source | undefined {
  let best: Source | undefined;
  let bestMerit = -1;
  for (const source of group.slice(-MAX_ALTERNATIVES).reverse()) {
    const merit = Number(source.uses === 0) + Number(source.name === destination.name);
    if (merit === 2) return source;
    if (merit > bestMerit) [best, bestMerit] = [source, merit];
  }
  return best;
}
