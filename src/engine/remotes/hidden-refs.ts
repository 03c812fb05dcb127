import type { ByteString } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import type { Config } from "../../git/config/config.js";

/** Whether `name` is `prefix` or lies below it. */
export function isAtOrBelow(name: ByteString, prefix: ByteString): boolean {
  return `${name}/`.startsWith(prefix.replace(/\/*$/, "/"));
}

/** Tells which refs a repository keeps from those who fetch from it, or push to it. The last rule that fits decides. */
export function hiddenRefs(config: Config, section: "uploadpack" | "receive"): (name: ByteString) => boolean {
  const rules = config.entries
    .filter(({ name }) => name === "transfer.hiderefs" || name === `${section}.hiderefs`)
    .map(({ name, value }) => {
      if (value === null) throw new ReelError("bad-config", `missing value for '${name}' in the other repository`);
      // A `^` matters only within a namespace.
      return { hides: !value.startsWith("!"), prefix: value.replace(/^!?\^?/, "") };
    });
  return (name) => rules.findLast(({ prefix }) => isAtOrBelow(name, prefix))?.hides ?? false;
}
