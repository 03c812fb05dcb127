import type { ByteString } from "../../bytes.js";
import type { RefQuery } from "../../engine/refs/list-branches.js";
import type { Arguments } from "../../spec/parse.js";
import type { REF_QUERY_OPTIONS } from "../../spec/shared/ref-query.js";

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
