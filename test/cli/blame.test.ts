import { expect, test } from "vitest";
import { seeded, seeds } from "../support/random.js";
import { reel } from "../support/reel.js";
import { expectSameOutput } from "../support/same-output.js";
import { numberedLines, scratchRepo } from "../support/scratch.js";

/** Both commands only read, so git and reel can share a repository. The time of an uncommitted line is the present. */
function compare(repo, lines, cwd = "") {
  const tidy = (text) => text.replace(/(Yet +)\S+ \S+/g, "$1").replace(/(committed\.yet>\n\w+-time) \d+/g, "$1");
  return expectSameOutput(repo, lines, { cwd, tidy });
}

/** One file, edited, moved and merged on branches, with some tags and clocks that run backwards. */
function randomHistory(seed, count = 40) {
  const random = seeded(seed);
  const fresh = () =>
    random.pick([
      "",
      "}",
      `  x${random.below(999)};`,
      `  y${random.below(999)} = ${"long ".repeat(12)};`,
      `fn${random.below(99)}() {`,
    ]);
  const data = (text) => `data ${text.length}\n${text}\n`;
  const states = [];
  let script = "";
  for (let at = 0; at < count; at++) {
    const parents =
      at === 0
        ? []
        : [...new Set([at - 1 - random.below(Math.min(at, 3)), ...(random.chance(0.4) ? [random.below(at)] : [])])];
    const [first, second] = parents.map((parent) => states[parent]);
    const lines = first ? [...first.lines] : Array.from({ length: 80 }, fresh);
    if (second) lines.splice(20, 20, ...second.lines.slice(20, 40));
    for (let edits = random.below(4); edits > 0; edits--) {
      lines.splice(random.below(lines.length), random.below(3), ...Array.from({ length: random.below(4) }, fresh));
    }
    if (random.chance(0.3)) lines[random.below(lines.length)] += " ";
    const path = !first || random.chance(0.15) ? `d/f${at}` : first.path;
    states.push({ lines, path });
    const who = `${random.pick(["A <a@example.com>", "Zo\xc3\xab Long <z@example.com>"])} ${1700000000 + at * 100 - random.below(150)} -0330`;
    script += `commit refs/heads/b${at}\nmark :${at + 1}\ncommitter ${who}\n${data(`change ${at}\nmore\n`)}`;
    script += parents.map((parent, nth) => `${nth ? "merge" : "from"} :${parent + 1}\n`).join("");
    script += `deleteall\nM 644 inline ${path}\n${data(lines.join("\n"))}`;
    if (random.chance(0.2)) script += `tag v${at}\nfrom :${at + 1}\ntagger ${who}\n${data("tag")}`;
    if (random.chance(0.2)) script += `reset refs/tags/light${at}\nfrom :${at + 1}\n\n`;
  }
  const repo = scratchRepo();
  expect(repo.tryGit(["fast-import", "--quiet"], { input: script }).code).toBe(0);
  return { repo, states };
}

test.each(seeds(2))("blame and describe agree with git on random history %i", async (seed) => {
  const { repo, states } = randomHistory(seed);
  const [file, all] = [`b39 -- ${states[39].path}`, states.map((_, at) => `b${at}`).join(" ")];
  await compare(repo, [
    ...["", "-p", "-w -n", "--first-parent", "-p ^b20"].map((flags) => `blame ${flags} ${file}`),
    ...[30, 37, 38].map((at) => `blame -p b${at} ${states[at].path}`),
    ...["", "--tags", "--tags --long --candidates=2", "--first-parent", "--all --match=b1* --exclude=b12"].map(
      (flags) => `describe --always ${flags} ${all}`,
    ),
  ]);
});

test("blame takes every form of range and style, and sees the work tree", async () => {
  const { repo, states } = randomHistory(7);
  const { path, lines } = states[39];
  repo.git("checkout", "-q", "b39");
  repo.write({ ".mailmap": "Proper <p@example.com> <a@example.com>\n" });
  const ranges = ["5,9", "9,5", "70", ",4", "70,", "5,+3", "5,-3", "2,-9", "3,999", "/fn/,/}/", ":fn"];
  const flags = [
    "--line-porcelain",
    "-s -l",
    "-e -f --root",
    "-b --abbrev=9",
    "-t",
    "--date=short",
    "--date=rfc",
    "--date=default",
    "--date=format:%y",
  ];
  await compare(repo, [
    ...[...ranges, "40,45 -L /fn/,+2 -L ^/fn/,+1 -L 42,50", String.raw`'/^fn[0-9]\+()/,+2'`].map(
      (range) => `blame -L ${range} ${path}`,
    ),
    ...flags.map((each) => `blame ${each} ${path} HEAD`),
    ...["999", "0,3", "3,+0", "/none/"].map((range) => `blame -L ${range} ${path} => 128`),
    `blame -L x ${path} => 129`,
    "blame missing => 128",
    "blame HEAD d => 128",
    "blame .mailmap => 128",
  ]);
  repo.git("mv", path, "d/moved");
  repo.write({ "d/moved": `new\n${lines.join("\n")}\n` });
  await compare(repo, ["blame moved", "blame -p moved"], "d");
});

test("blame follows a file through a move that is over the rename limit", async () => {
  const repo = scratchRepo();
  const files = (name, tail) =>
    Object.fromEntries([1, 2, 3].map((at) => [name + at, numberedLines(9, `file ${at}`) + tail]));
  const first = repo.commit("first", files("old/a", ""));
  repo.commit("move", { old: null, ...files("new/b", "added\n") });
  expect(await reel(repo, "-c", "diff.renameLimit=1", "blame", "-sl", "--root", "-L1,1", "new/b2")).toBe(
    `${first} old/a2 1) file 2 1`,
  );
});

test("describe names exact tags, dirty trees and blobs, and fails as git does", async () => {
  const repo = scratchRepo();
  repo.commit("first", { f: "one\n" });
  await compare(repo, ["describe => 128", "describe --always"]);
  repo.sh("git tag -am old v1; git tag light; echo two >g; git add g; git commit -qm second; git tag top");
  const flags = [
    "",
    "--dirty",
    "--abbrev=0",
    "--abbrev=12",
    "--exact-match => 128",
    "--exact-match --always => 128",
    "--tags --exact-match",
    "--all",
  ];
  const others = [
    "--long v1",
    "--all v1",
    "--long --abbrev=0 => 128",
    "--match=x* => 128",
    "HEAD:f",
    "HEAD:g",
    "HEAD^{tree} => 128",
    "--dirty HEAD => 128",
  ];
  await compare(
    repo,
    [...flags, ...others].map((each) => `describe ${each}`),
  );
  repo.write({ f: "edited\n" });
  await compare(repo, ["describe --dirty", "describe --tags --dirty=+"]);
});
