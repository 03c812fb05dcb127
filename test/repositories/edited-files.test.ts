// Files that people edit, as Windows and editors save them.
import { expect, test } from "vitest";
import { projectionsOf, reel, smallRepo, smallTwins, tryReel } from "../support/reel.js";

const crlf = (text) => text.replaceAll("\n", "\r\n");
const wide = (text) => Buffer.from(text, "utf16le");
const FORMS = {
  "a byte-order mark and CRLF": (text) => `\xef\xbb\xbf${crlf(text)}`,
  "no final newline": (text) => text.trimEnd(),
  "a final CR alone": (text) => crlf(text).slice(0, -1),
  "upper case": (text) => text.toUpperCase(),
  "UTF-16": (text) => wide(`\ufeff${crlf(text)}`).toString("latin1"),
  "big-endian UTF-16": (text) => wide(`\ufeff${text}`).swap16().toString("latin1"),
  "UTF-16 appended": (text) => `#\n${wide(crlf(text)).toString("latin1")}`,
};

test("config, ignore and attribute files give Git's result, and UTF-16 is named", async () => {
  const repo = smallRepo();
  repo.write({ "a.log": "", "out/x": "", f: "three\n", "d/g": "edited\n" });
  const config = "[color]\n\tui = never\n[Status]\n\tBranch = true\n";
  const cases = [
    ["../.gitconfig", config, "status -s", /bad config line \d in file .*\.gitconfig/],
    [".gitignore", "*.log\nout/\n", "status -s --ignored", /\.gitignore:\d: .*UTF-16/],
    [".gitattributes", "f -diff\nd/g binary\n", "diff --numstat", /\.gitattributes:\d: .*UTF-16/],
  ];
  for (const [file, text, line, complaint] of cases) {
    for (const [name, form] of Object.entries(FORMS)) {
      repo.write({ [file]: form(text) });
      const [actual, { code, stdout }] = [await tryReel(repo, line.split(" ")), repo.tryGit(line.split(" "))];
      expect(actual, `${file} with ${name}`).toMatchObject({ code, stdout });
      if (name.includes("UTF-16")) expect(actual.stderr).toMatch(complaint);
    }
    repo.write({ [file]: null });
  }
});

test("a message from a file or the editor gives Git's commit, and UTF-16 is named", async () => {
  const { expected, actual } = smallTwins();
  const env = { GIT_EDITOR: "cp ../message" };
  for (const [name, form] of Object.entries(FORMS)) {
    for (const [flags, file] of [
      [["-F", "../message"], "message"],
      [[], "COMMIT_EDITMSG"],
    ]) {
      for (const repo of [expected, actual]) repo.write({ "../message": form("subject\n\n# note\nbody\n") });
      const args = ["commit", "--allow-empty", ...flags];
      const [ours, theirs] = [await tryReel(actual, args, { env }), expected.tryGit(args, { env })];
      expect(ours.code, `${file} with ${name}: ${theirs.stderr}`).toBe(theirs.code);
      expect(actual.read(".git/refs/heads/main"), name).toBe(expected.read(".git/refs/heads/main"));
      if (name.includes("UTF-16")) expect(ours.stderr).toMatch(new RegExp(`${file}:\\d: .*UTF-16`));
    }
  }
});

test("a todo list is followed, or its bad line is named and no commit is lost", async () => {
  const repo = smallRepo();
  const [second, third] = [repo.git("rev-parse", "HEAD"), repo.commit("third", { n: "n\n" })];
  const before = projectionsOf(repo);
  for (const [name, form] of Object.entries(FORMS)) {
    repo.write({ "../todo": form(`pick ${second}\nfixup ${third}\n`) });
    const { code, stderr } = await tryReel(repo, ["rebase", "-i", "HEAD~2"], { env: { GIT_EDITOR: "cp ../todo" } });
    if (/UTF-16|upper/.test(name)) {
      expect([code, stderr], name).toEqual([1, expect.stringMatching(/invalid line \d of git-rebase-todo/)]);
      await tryReel(repo, ["rebase", "--abort"]);
    } else {
      expect([await reel(repo, "log", "--format=%s"), repo.read("n")], name).toEqual(["second\nfirst", "n\n"]);
      await reel(repo, "undo");
    }
    expect(projectionsOf(repo), name).toEqual(before);
  }
});
