import type { Signing } from "../../engine/commit/signing.js";
import type { Occurrence } from "../../spec/parse.js";

export const SIGNING_OPTIONS = {
  "gpg-sign": { short: "S", attached: "key", help: "sign commits; --no-gpg-sign overrides commit.gpgSign" },
} as const;

export function signingOf({ given }: { readonly given: readonly Occurrence<string>[] }): Signing {
  const value = given.findLast(({ name }) => name === "gpg-sign")?.value;
  return value === "" || value;
}
