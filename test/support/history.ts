import { seeded } from "./random.js";
import { scratchRepo, succeeded } from "./scratch.js";

/** A repository whose commits are the branches `c0`, `c1`, …, with merges, several roots, and equal or skewed dates. */
export function tangledRepo(seed, count, { skew = false } = {}) {
  const random = seeded(seed);
  const repo = scratchRepo();
  let date = 1_600_000_000;
  let input = "";
  for (let index = 0; index < count; index++) {
    date += random.pick([0, 0, 60, 3600]);
    const when = skew && random.chance(0.15) ? date - random.below(20_000) : date;
    const earlier = () => index - 1 - random.below(Math.min(index, 6));
    const parents = new Set(Array.from({ length: index && random.pick([0, 1, 1, 1, 1, 1, 2, 2, 2, 3]) }, earlier));
    input += `commit refs/heads/c${index}\nmark :${index + 1}\ncommitter C <c@example.com> ${when} +0000\n`;
    input += `data <<END\ncommit ${index}\nEND\n`;
    input += [...parents].map((parent, at) => `${at === 0 ? "from" : "merge"} :${parent + 1}\n`).join("");
  }
  succeeded("fast-import", repo.tryGit(["fast-import", "--quiet"], { input }));
  return repo;
}
