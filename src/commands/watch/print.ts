import type { ByteString } from "../../bytes.js";
import { formatDate } from "../../git/dates/format.js";
import { quotePath } from "../../git/text/quote.js";
import { type Context, implement } from "../../terminal/command.js";
import { someOf } from "../../terminal/log/operations.js";
import { plural } from "../../terminal/text/paths.js";
import { type WatchStatus, watchStatus } from "../../watch/status.js";
import { unwatch, watch, watchUnder } from "../../watch/switch.js";
import { spec } from "./spec.js";

export const command = implement(spec, {
  async ""(context, args) {
    const [{ ui }, under] = [context, args.value("under")];
    if (under !== undefined) return switchUnder(context, under, true);
    const { replaced } = await watch(context.repo);
    ui.line(`Watching ${context.repo.workTree}. 'reel undo' now takes back what git, an editor or a script destroys.`);
    if (replaced !== undefined && replaced !== "false")
      ui.note(`hint: This replaces core.fsmonitor=${replaced}, which 'reel watch off' puts back.`);
    return 0;
  },
  async off(context, args) {
    const under = args.value("under");
    if (under !== undefined) return switchUnder(context, under, false);
    const wasOn = await unwatch(context.repo);
    context.ui.line(
      wasOn ? "Stopped watching. The log and the saved versions stay." : "This repository is not watched.",
    );
    return 0;
  },
  async status({ repo, ui }) {
    const status = watchStatus(repo);
    for (const line of describeStatus(status)) ui.line(line);
    return status.state === "on" ? 0 : 1;
  },
});

async function switchUnder({ environment, ui }: Context, under: ByteString, isOn: boolean): Promise<number> {
  const { directory, repositories, exceptions } = await watchUnder(environment, under, isOn);
  const which = `${repositories.length} ${repositories.length === 1 ? "repository" : "repositories"} below ${directory}`;
  ui.line(isOn ? `Watching ${which}, and any that come later.` : `Stopped watching ${which}.`);
  for (const exception of exceptions) ui.note(`warning: ${exception}`);
  return exceptions.length > 0 ? 1 : 0;
}

function formatSize(bytes: number): string {
  const power = Math.min(3, Math.floor(Math.log2(Math.max(bytes, 1)) / 10));
  return power === 0 ? plural(bytes, "byte") : `${+(bytes / 1024 ** power).toFixed(1)} ${"KMG"[power - 1]}iB`;
}

function describeStatus({ state, failure, doubt, since, usedBytes, maxBytes, leftOut }: WatchStatus): ByteString[] {
  const time =
    since && formatDate({ seconds: Math.floor(since.getTime() / 1000), offset: -since.getTimezoneOffset() }, "iso");
  const space = `  space: ${formatSize(usedBytes)} of ${formatSize(maxBytes)}`;
  if (state === "off") return ["Not watched. 'reel watch' turns protection on.", ...(usedBytes > 0 ? [space] : [])];
  const headline = {
    on: `Watched${time ? ` since ${time}` : ""}.`,
    stopped:
      "Not protected just now: the watcher is not running. The next git command starts it, and so does 'reel watch'.",
    failing: `Not protected: ${failure}. Remove the cause, and run 'reel watch'.`,
  }[state];
  const apart = [...leftOut].flatMap(([path, reason]) => (reason ? [] : [quotePath(path)]));
  return [
    headline,
    space,
    ...(doubt ? [`  git and reel look at every file, because ${doubt}`] : []),
    ...(apart.length > 0 ? [`  left out, as ignored or another repository: ${someOf(apart)}`] : []),
    ...[...leftOut].flatMap(([path, reason]) => (reason ? [`  left out: ${quotePath(path)} (${reason})`] : [])),
  ];
}
