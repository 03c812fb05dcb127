import { asDiff, unlessPurged } from "../../engine/operations/content.js";
import { versionsOf } from "../../engine/operations/versions.js";
import { blobSource } from "../../engine/reading/diff.js";
import { inLocalZone } from "../../git/dates/timestamp.js";
import { formatDate } from "../../git/dates.js";
import type { Oid } from "../../git/objects/object.js";
import type { GitRepo } from "../../git/repository.js";
import type { ListedVersion } from "../../history/versions/past-files.js";
import { withVersions } from "../../history/versions/versions.js";
import { usageError } from "../../spec/parse.js";
import { DIFF_OUTPUT_OPTIONS } from "../../spec/shared/diff.js";
import { implement } from "../../terminal/command.js";
import { diffPrinter } from "../../terminal/diff/output.js";
import { pathStyle, plural } from "../../terminal/text/paths.js";
import { spec } from "./spec.js";

export const command = implement(spec, (context, args) => {
  const { repo, ui } = context;
  if (args.words.length === 0) throw usageError("name a file or directory");
  const paint = ui.painter(repo, "ops", args.value("color") ?? args.flag("color"));
  const wantsContent = args.given.some(({ name }) => name !== "color" && name in DIFF_OUTPUT_OPTIONS);
  const printer = diffPrinter(context, args, { defaults: wantsContent ? ["patch"] : [] });
  const [quote, limit = -1] = [pathStyle(repo, { relative: true }), args.integer("max-count")];
  return withVersions(repo, async (versions) => {
    const listed = await versionsOf(versions, args.words);
    const contentOf = (_path: string, oid: Oid): Buffer | undefined =>
      versions.objects.has(oid) ? versions.objects.readAs(oid, "blob") : undefined;
    const blobs = { ...blobSource(repo, undefined), contentOf };
    const stateOf = ({ after }: ListedVersion): string => {
      const size = after && (versions.objects.header(after.oid) ?? repo.objects.header(after.oid))?.size;
      return after ? (typeof size === "number" ? plural(size, "byte") : "purged") : "deleted";
    };
    async function* describe(): AsyncGenerator<string> {
      for (const version of limit < 0 ? listed : listed.slice(0, limit)) {
        const [exact, age] = timesOf(repo, version.time);
        yield `${paint("yellow", exact)}  ${age.padEnd(14)}  ${stateOf(version).padStart(13)}  ${quote(version.path)}\n`;
        if (printer.formats.size === 0) continue;
        const diff = await asDiff(repo, [version], undefined, blobs);
        yield* unlessPurged(() => [...printer.format(diff), "\n"]) ?? ["(the content has been purged)\n\n"];
      }
    }
    await ui.page(repo, "versions");
    await ui.stream(describe());
  });
});

/** The time to the millisecond, as one word that `restore --at` takes; and how long ago it was. */
function timesOf({ environment }: GitRepo, time: number): [exact: string, age: string] {
  const stamp = inLocalZone(Math.floor(time / 1000), environment);
  const clock = formatDate(stamp, "format:%FT%T%:z", environment);
  const exact = `${clock.slice(0, 19)}.${String(time % 1000).padStart(3, "0")}${clock.slice(19)}`;
  return [exact, formatDate(stamp, "relative", environment)];
}
