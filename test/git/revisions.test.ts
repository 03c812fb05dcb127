import { expect, onTestFinished, test } from "vitest";
import { hashObject } from "../../src/git/objects/hash.js";
import { openGitRepo } from "../../src/git/repository.js";
import { graphOf } from "../../src/git/revisions/graph.js";
import { resolveRange } from "../../src/git/revisions/range.js";
import { fullRefName, resolveCommit, resolveRevision, tryResolveRevision } from "../../src/git/revisions/resolve.js";
import { aheadBehind, walk } from "../../src/git/revisions/walk.js";
import { tangledRepo } from "../support/history.js";
import { caseCount, seeded, varied } from "../support/random.js";
import { scratchRepo } from "../support/scratch.js";

const ROUNDS = caseCount(25);

function open(scratch, directory) {
  const repo = openGitRepo(scratch.environment(directory));
  onTestFinished(() => repo.close());
  return repo;
}

test("every form of revision names what it names to git", () => {
  const scratch = scratchRepo();
  const first = scratch.commit("first: one", { f: "1", "d/g": "2", "d/a..b": "3" });
  scratch.sh("git tag -am note v1; git tag -am nested v2 v1; git branch config; git switch -c topic");
  scratch.tick();
  scratch.commit("on topic", { t: "t" });
  scratch.git("switch", "main");
  scratch.tick();
  scratch.commit("second", { f: "2" });
  scratch.tick();
  scratch.sh(`git merge topic; git remote add o x; git update-ref refs/remotes/o/main HEAD~; git branch -u o/main
    git symbolic-ref refs/remotes/o/HEAD refs/remotes/o/main; git tag twin HEAD~; git branch twin; git branch -u main topic`);
  const repo = open(scratch, "d");
  const texts = `HEAD @ main heads/main refs/heads/main o o/main config twin ORIG_HEAD nothing v1 v2^{} v2^{tag} v2^{commit} v1^{tree}
    v1^{blob} v1^{object} v1^{what} HEAD^{tag} HEAD^ HEAD^2 HEAD^3 HEAD^0 v1^0 v1~0 @~ @~2 @~3 @^2~^{tree} HEAD~x ~ HEAD^{tree}^ @{0} @{1} @{2} @{3}
    HEAD@{3} @@{1} main@{1}~ o@{0} nothing@{1} @{-1} @{-2} @{-9} @{-0} @{-1}@{1} @{-1}~ @{u} @{UPSTREAM}~ topic@{u} config@{u} @{push} @{-1}@{u}
    main@{1700000130} main@{1700000120} main@{yesterday} @{2001-01-01T10:00:00}:f HEAD^{/first:} HEAD^{/^on}^ HEAD^{/!-Merge} HEAD^{/absent} :/sec.nd
    :/[[:space:]]topic :/absent HEAD: HEAD:f HEAD:d HEAD:d/ HEAD:f/ v2:d/g HEAD:./g HEAD:../f HEAD:./ HEAD:absent HEAD:d/a..b :f :0:f :1:f :./g :d
    ${first} ${first.slice(0, 3)} ${first.slice(0, 4)} ${first.slice(0, 9).toUpperCase()}^{tree} v1-0-g${first.slice(0, 7)} ${"1".repeat(40)}`;
  for (const text of [...texts.split(/\s+/), ""]) {
    const { code, stdout } = scratch.tryGit(["rev-parse", "--verify", text], { cwd: "d" });
    expect.soft(tryResolveRevision(repo, text), text).toBe(code === 0 ? stdout.trim() : undefined);
  }
  const names = ["@{-1}", "@{u}", "twin", "@", "main~"].map((text) => fullRefName(repo, text));
  expect(names).toEqual(["refs/heads/topic", "refs/remotes/o/main", "refs/tags/twin", "HEAD", undefined]);
  expect(repo.environment.warnings).toContain("refname 'twin' is ambiguous.");
  expect(() => resolveCommit(repo, "HEAD:f")).toThrow(/is a blob, not a commit/);
});

test("an abbreviation that fits two objects is refused, unless only one is of the kind needed", () => {
  const scratch = scratchRepo();
  const commit = scratch.commit("a");
  const prefix = commit.slice(0, 4);
  let count = 0;
  while (!hashObject("blob", Buffer.from(`${count}`)).startsWith(prefix)) count++;
  scratch.tryGit(["hash-object", "-w", "--stdin"], { input: `${count}` });
  const repo = open(scratch);
  expect(() => tryResolveRevision(repo, prefix)).toThrow(expect.objectContaining({ code: "ambiguous-revision" }));
  expect([resolveCommit(repo, prefix), resolveRevision(repo, `${prefix}~0`)]).toEqual([commit, commit]);
});

test.each([false, true])("walks, merge bases and counts are git's in a tangled history (skewed dates: %s)", (skew) => {
  const scratch = tangledRepo(7, 80, { skew });
  const repo = open(scratch);
  const graph = graphOf(repo);
  const random = seeded(varied(8));
  for (let round = 0; round < ROUNDS; round++) {
    const [a, b, c] = [0, 0, 0].map(() => resolveCommit(repo, `c${20 + random.below(60)}`));
    const words = random.pick([
      [a],
      [a, b, c],
      [`${a}..${b}`],
      [`${a}...${b}`],
      [a, b, `^${c}`],
      [`${a}^!`, b],
      [`${a}^@`, c],
    ]);
    const options = {
      firstParent: random.chance(0.2),
      reverse: random.chance(0.2),
      order: random.pick([undefined, "topo", "date"]),
    };
    const flags = [
      options.firstParent && "--first-parent",
      options.reverse && "--reverse",
      options.order && `--${options.order}-order`,
    ];
    const args = [...flags.filter(Boolean), ...words];
    const walked = [...walk(graph, { ...resolveRange(repo, words), ...options })];
    expect(walked.map(({ oid }) => oid).join("\n"), args.join(" ")).toBe(scratch.git("rev-list", ...args));

    const others = random.pick([[b], [b, c]]);
    expect(graph.mergeBases(a, ...others).join("\n")).toBe(
      scratch.tryGit(["merge-base", "--all", a, ...others]).stdout.trim(),
    );
    expect(graph.isAncestor(a, b)).toBe(scratch.tryGit(["merge-base", "--is-ancestor", a, b]).code === 0);
    const { ahead, behind } = aheadBehind(graph, a, b);
    if (!skew) expect(`${ahead}\t${behind}`).toBe(scratch.git("rev-list", "--left-right", "--count", `${a}...${b}`));
  }
});
