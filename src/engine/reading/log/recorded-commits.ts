import type { Oid } from "../../../git/objects/object.js";
import { peelTowards } from "../../../git/objects/tag.js";
import { OWN_REFS } from "../../../git/refs/names.js";
import type { GitRepo } from "../../../git/repository.js";
import { graphOf } from "../../../git/revisions/graph.js";
import { allTips } from "../../../git/revisions/tips.js";
import { withHistory } from "../../../history/history.js";
import { type Event, objectsNamedBy } from "../../../history/log/events.js";
import { STASH_REF } from "../../../history/state/state-files.js";

/** Every commit that the log names, newest record first. One that was purged, or lost an ancestor so, is left out. */
export async function recordedCommits(repo: GitRepo): Promise<Oid[]> {
  const { objects } = repo;
  const named = new Set<Oid>();
  await withHistory(repo, async ({ log }) => {
    for await (const { content } of log.backward()) {
      for (const event of content.events.toReversed()) for (const oid of candidatesIn(repo, event)) named.add(oid);
    }
  });
  // Stashes from before the log began are named only by their reflog.
  for (const { to } of repo.refs.readReflog(STASH_REF)) named.add(to);
  const targets = [...named].filter((oid) => objects.has(oid)).map((oid) => peelTowards(objects, oid));
  const tips = new Set([...targets.flatMap(({ oid, type }) => (type === "commit" ? [oid] : [])), ...allTips(repo)]);
  const broken = withPurgedAncestors(repo, tips);
  return [...tips].filter((oid) => !broken.has(oid));
}

function candidatesIn({ objects }: GitRepo, event: Event): Oid[] {
  const idsIn = (reflog: string): Oid[] =>
    [...reflog.matchAll(/^([0-9a-f]{40}) ([0-9a-f]{40}) /gm)].flatMap((match) => match.slice(1).reverse());
  switch (event.type) {
    case "RefMoved":
      return event.ref.startsWith(OWN_REFS) ? [] : objectsNamedBy(event).reverse();
    case "HeadSwitched":
    case "OrigHeadSet":
      return objectsNamedBy(event).reverse();
    case "ReflogAppended":
      return idsIn(event.line);
    case "ReflogReplaced":
      // Older stashes are named only here.
      return objectsNamedBy(event).flatMap((oid) =>
        objects.has(oid) ? idsIn(objects.readAs(oid, "blob").toString("latin1")) : [],
      );
    default:
      return [];
  }
}

function withPurgedAncestors(repo: GitRepo, tips: ReadonlySet<Oid>): Set<Oid> {
  const graph = graphOf(repo);
  const children = new Map<Oid, Oid[]>([...tips].map((oid) => [oid, []]));
  const broken = new Set<Oid>();
  for (const oid of children.keys()) {
    if (!repo.objects.has(oid)) broken.add(oid);
    else {
      for (const parent of graph.node(oid).parents) if (!children.get(parent)?.push(oid)) children.set(parent, [oid]);
    }
  }
  for (const oid of broken) for (const child of children.get(oid) ?? []) broken.add(child);
  return broken;
}
