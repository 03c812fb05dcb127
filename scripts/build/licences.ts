import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";

/** The licence texts of the packages from which these files come. */
export function licencesOf(bundled: readonly string[]): string {
  const packages = new Set(bundled.flatMap((file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? []));
  return [...packages]
    .sort()
    .map((directory) => {
      const file = readdirSync(directory).find((name) => /^licen[cs]e/i.test(name));
      if (!file) throw new Error(`${directory} is bundled, but has no licence file`);
      return `== ${basename(directory)} ==\n\n${readFileSync(join(directory, file), "utf8").trim()}\n`;
    })
    .join("\n");
}
