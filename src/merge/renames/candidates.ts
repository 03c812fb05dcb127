// Chooses the files that each pass of the search must see. Files with one content pair only among themselves in the
// first pass, so any set of whole buckets comes out of it as it would among all files.
import { pairIdentical } from "../../diff/renames/identical.js";
import { type Destination, destinationAt, type Pairing, sourceAt } from "../../diff/renames/pairing.js";
import { EMPTY_BLOB } from "../../git/objects/object.js";
import { baseName } from "../../git/paths.js";
import { isSameVersion, type Version } from "../../git/trees/tree.js";
import { MAX_SCORE } from "../../kernels/similarity.js";
import type { SideChanges } from "../collect.js";
import { BUCKETS, contentBucket, nameBucket, type Survey, type SurveyedFile, scanSurveys } from "./survey.js";

type Files = Pick<Pairing, "sources" | "destinations">;

/**
 * What the first two passes must see: the walked files, whose renames are votes, and each file that is named like a
 * relevant source, which is a rival by name unless it has an identical partner.
 */
export function filesInvolved(changes: SideChanges, surveys: readonly Survey[]): Files {
  if (surveys.length === 0) return filesOf(changes, []);
  const names = new Uint8Array(BUCKETS);
  for (const path of changes.relevant.keys()) names[nameBucket(baseName(path))] = 1;
  const contents = bucketsOfWalked(changes);
  const named = scanSurveys(surveys, "name", names);
  for (const file of named) contents[file.contentBucket] = 1;
  return filesOf(changes, scanSurveys(surveys, "content", contents));
}

/** Every added file that has no identical source, for the last pass. */
export function unpairedDestinations(changes: SideChanges, surveys: readonly Survey[]): Destination[] {
  const walked = bucketsOfWalked(changes);
  const sizes = new Uint32Array(BUCKETS);
  const additions = new Map<number, SurveyedFile>();
  const contents = walked.slice();
  for (const file of scanSurveys(surveys, "isAdded", Uint8Array.of(0, 1))) {
    additions.set(file.contentBucket, file);
    contents[file.contentBucket] = 1;
  }
  const files = scanSurveys(surveys, "content", contents);
  for (const { contentBucket: bucket } of files) sizes[bucket] = (sizes[bucket] ?? 0) + 1;
  // Most moved files are alone in their bucket with their source, and need not go through the pass to be paired.
  for (const { isAdded, contentBucket: bucket, version } of files) {
    const isAlone = !isAdded && sizes[bucket] === 2 && !walked[bucket];
    if (isAlone && isSameVersion(additions.get(bucket)?.version, version)) sizes[bucket] = 0;
  }
  const rest = filesOf(
    changes,
    files.filter((file) => sizes[file.contentBucket] !== 0),
  );
  pairIdentical({ ...rest, threshold: MAX_SCORE, copies: false });
  return rest.destinations.filter(({ match }) => !match);
}

function bucketsOfWalked({ deleted, added }: SideChanges): Uint8Array {
  const buckets = new Uint8Array(BUCKETS);
  for (const { version } of [...deleted, ...added]) buckets[contentBucket(version.oid)] = 1;
  return buckets;
}

/** Empty files are left out: that two are alike says nothing. */
function filesOf({ deleted, added }: SideChanges, surveyed: readonly SurveyedFile[]): Files {
  const hasContent = ({ version }: { version: Version }): boolean => version.oid !== EMPTY_BLOB;
  const sources = deleted.filter(hasContent).map(({ path, version }) => sourceAt(path, version));
  const destinations = added.filter(hasContent).map(({ path, version }) => destinationAt(path, version));
  for (const file of surveyed.filter(hasContent)) {
    const { path, version } = file;
    if (file.isAdded) {
      file.destination ??= destinationAt(path, version);
      file.destination.match = undefined;
      destinations.push(file.destination);
    } else {
      sources.push(sourceAt(path, version));
    }
  }
  return { sources, destinations };
}
