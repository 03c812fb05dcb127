import type { ByteString } from "../../bytes.js";
import type { RefQuery } from "../../engine/refs/list-branches.js";
import type { Arguments } from "../../spec/parse.js";

export const REF_QUERY_OPTIONS = {
  contains: { value: "commit", lastDefault: "HEAD", help: "list those that contain the commit" },
  "no-contains": { value: "commit", lastDefault: "HEAD", help: "list those that do not" },
  merged: { value: "commit", lastDefault: "HEAD", help: "list those that the commit contains" },
  "no-merged": { value: "commit", lastDefault: "HEAD", help: "list those that it does not" },
  "points-at": { value: "object", lastDefault: "HEAD", help: "list those that point at the object" },
  sort: {
    value: "key",
    help: "refname, version:refname, creatordate, committerdate, authordate or taggerdate; a leading - reverses",
  },
} as const;

export function refQueryOf<Name extends string>(
  args: Arguments<Name | keyof typeof REF_QUERY_OPTIONS>,
  configuredSort: readonly ByteString[],
): RefQuery {
  const forgetsSetting = args.given.some(({ name, value }) => name === "sort" && value === false);
  return {
    patterns: args.words,
    contains: args.value("contains"),
    lacks: args.value("no-contains"),
    mergedInto: args.value("merged"),
    notMergedInto: args.value("no-merged"),
    pointsAt: args.values("points-at"),
    sort: [...(forgetsSetting ? [] : configuredSort), ...args.values("sort")],
  };
}
