import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { filesOf, operationsOf, reel, smallRepo, smallTwins, stateOf, tryReel } from "../support/reel.js";

const FILTER = `node ${fileURLToPath(new URL("../support/filter-process.mjs", import.meta.url))}`;
const USE_FILTER = `git config filter.up.process '${FILTER}'; git config filter.up.clean false
  echo '*.up* filter=up' >.gitattributes`;

test("one filter process serves a whole command, and has ended when the command has", async () => {
  const repo = smallRepo();
  repo.sh(USE_FILTER);
  const files = { "a.up": "abc\n", "empty.up": "", "caf\xe9 =.up": "long\xff".repeat(50000) };
  repo.write(files);
  await reel(repo, "add", ".");
  expect(repo.read("../filter.log")).toBe("start\nend\n");
  expect(repo.git("cat-file", "blob", ":a.up")).toBe("ABC");
  repo.sh("rm ./*.up");
  await reel(repo, "restore", ".");
  expect(filesOf(repo)).toMatchObject(files);
});

test("after an error, a crash or an abort the content is stored as it is, unless the filter is required", async () => {
  const repo = smallRepo();
  repo.sh(USE_FILTER);
  const names = ["1.up-error", "2.up", "3.up-late", "4.up-crash", "5.up", "6.up-abort", "7.up"];
  repo.write(Object.fromEntries(names.map((name) => [name, "x"])));
  expect(await tryReel(repo, ["-c", "filter.up.required", "add", "."])).toMatchObject({
    code: 128,
    stderr: expect.stringContaining("1.up-error: clean filter 'up' failed"),
  });
  expect(await tryReel(repo, ["-c", "filter.up.process=no-such-filter", "add", "."])).toMatchObject({
    code: 128,
    stderr: expect.stringMatching(/not found.*cannot start the filter 'no-such-filter'/s),
  });
  expect(repo.git("ls-files")).toBe("d/g\ne/h\nf");
  await reel(repo, "add", ".");
  expect(repo.git("show", ...names.map((name) => `:${name}`))).toBe("xXxxXxx");
});

test("Git LFS gives Git's ids and files, and undo brings back what a reset overwrote", async () => {
  const twins = smallTwins("git lfs install --local --skip-repo; git lfs track '*.bin'");
  const [first, second, unsaved] = ["one", "two", "unsaved"].map((word) => `${word}\0`.repeat(30000));
  twins.write({ "a.bin": first });
  await twins.run(["add", "."]);
  await twins.run(["commit", "-qm", "first"]);
  twins.write({ "a.bin": second });
  await twins.run(["status", "-s"]);
  await twins.run(["commit", "-qam", "second"]);
  await twins.run(["checkout", "-q", "HEAD~"]);
  twins.write({ "a.bin": unsaved });
  await twins.run(["reset", "-q", "--hard", "main"]);
  const repo = twins.actual;
  expect(repo.git("cat-file", "blob", "HEAD:a.bin")).toContain(`size ${second.length}`);
  await reel(repo, "undo");
  expect(repo.read("a.bin") === unsaved).toBe(true);

  repo.write({ "a.bin": "medium".repeat(500) });
  await reel(repo, "snapshot");
  const snapshot = (await operationsOf(repo)).at(-1).id;
  repo.write({ "a.bin": "small" });
  const staging = await tryReel(repo, ["restore", "--staged", `--from-op=${snapshot}`, "a.bin"]);
  expect(staging.stderr).toContain("took only part of the content");

  repo.sh("seq 2500000 >large.bin; cp large.bin ..");
  await reel(repo, "add", "large.bin");
  expect(repo.git("rev-parse", ":large.bin")).toBe(repo.git("hash-object", "large.bin"));
  repo.write({ "large.bin": null });
  await reel(repo, "restore", "large.bin");
  repo.sh("cmp large.bin ../large.bin");

  repo.sh("rm -r large.bin .git/lfs/objects");
  const before = stateOf(repo);
  expect((await tryReel(repo, ["restore", "large.bin"])).stderr).toContain("smudge filter 'lfs' failed");
  expect(stateOf(repo)).toEqual(before);
  await twins.verify();
});

test("working-tree-encoding stores and checks out what Git does, and refuses what it refuses", async () => {
  const unicode = ["UTF-16", "utf16le", "UTF-16BE", "UTF-32", "UTF-32LE", "UTF-32BE"];
  const samples = {
    ...Object.fromEntries(unicode.map((name) => [name, "é😀"])),
    "ISO-8859-1": "é\u0085",
    "windows-1252": "€",
    "KOI8-R": "да",
    "SHIFT-JIS": "表〜¥",
    "EUC-JP": "表〜",
    CP932: "表～\\",
    GBK: "中",
  };
  const twins = smallTwins(
    `${Object.entries(samples)
      .map(
        ([name, text]) => `printf '%s\\r\\n' '${text}' | iconv -f UTF-8 -t ${name} >${name}
        echo '${name} working-tree-encoding=${name} eol=crlf' >>.gitattributes`,
      )
      .join("\n")}
    printf '%s working-tree-encoding=%s\\n' marked UTF-16LE-BOM 'w-*' UTF-16 le UTF-16LE odd none >>.gitattributes`,
  );
  twins.write({ marked: "\xff\xfea\0", "w-big": "\xfe\xff\0a", "w-empty": "" });
  await twins.run(["add", "."]);
  await twins.run(["commit", "-qm", "encoded"]);
  twins.sh("rm -r ./*");
  await twins.run(["reset", "-q", "--hard"]);
  const bad = { "w-bare": "a\0", "w-cut": "\xff\xfea", le: "\xff\xfea\0", odd: "a", "windows-1252": "\x81" };
  twins.write(bad);
  for (const name of Object.keys(bad)) await twins.run(["add", name], { code: 128 });
  await twins.verify();
});
