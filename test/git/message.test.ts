import { expect, test } from "vitest";
import { parseCommit, serializeCommit } from "../../src/git/objects/commit.js";
import { parseTag, serializeTag } from "../../src/git/objects/tag.js";
import { appendSignoff, cleanMessage, commentLines, SCISSORS } from "../../src/git/text/message.js";
import { forAll } from "../support/property.js";
import { scratchRepo } from "../support/scratch.js";

test("messages are cleaned and commented as by git stripspace", async () => {
  const repo = scratchRepo();
  await forAll(30, (random) => {
    const pieces = ["\n", "\n", "\r\n", " ", "\t", "#", "word", "\xc3\xa0", "\xef\xbb\xbf"];
    const input = Array.from({ length: 14 }, () => random.pick(pieces)).join("");
    const git = (...flags) => repo.tryGit(["stripspace", ...flags], { input }).stdout;
    expect([cleanMessage(input, "whitespace"), cleanMessage(input, "strip"), commentLines(input)]).toEqual([
      git(),
      git("-s"),
      git("-c"),
    ]);
  });
  expect(cleanMessage(`a\n; kept\n; ${SCISSORS}\nb\n`, "scissors", ";")).toBe("a\n; kept\n");
});

test("a sign-off lands where git puts it", () => {
  const repo = scratchRepo();
  const own = "Signed-off-by: Test Committer <committer@example.com>\n";
  const messages = [
    "",
    "a\n",
    "fix: a\n",
    "a\n\nb\n",
    "a\n\nKey: b\n more\n",
    `a\n\n${own}`,
    `a\n\n${own}Key: b\n`,
    own,
  ];
  for (const input of [...messages, "a\n\ntext\nKey: b\n", "a\n\ntext\nSigned-off-by: X\n", "a\n\n# comment\n"]) {
    repo.tryGit(["commit", "-s", "--allow-empty", "--allow-empty-message", "--cleanup=verbatim", "-F-"], { input });
    const expected = repo.git("log", "-1", "--format=%B");
    expect(appendSignoff(input, { name: "Test Committer", email: "committer@example.com" }), input).toBe(expected);
  }
});

test("commits and tags survive parsing byte for byte, and damaged ones are named", () => {
  const repo = scratchRepo();
  repo.commit("first");
  const oid = repo.commit("second\n\nbody");
  repo.git("tag", "-am", "note", "v1");
  const signed = `${repo.git("cat-file", "commit", oid)}\n`.replace("\n\n", "\ngpgsig one\n \n two\n\n");
  const commit = parseCommit(oid, Buffer.from(signed));
  expect(commit.extraHeaders).toEqual([["gpgsig", "one\n\ntwo"]]);
  expect(serializeCommit(commit).toString()).toBe(signed);
  const tag = `${repo.git("cat-file", "tag", "v1")}\n`;
  expect(serializeTag(parseTag(oid, Buffer.from(tag))).toString()).toBe(tag);
  expect(() => parseCommit(oid, Buffer.from(signed.slice(0, 60)))).toThrow(`object ${oid} is damaged`);
  expect(() => parseTag(oid, Buffer.from(signed))).toThrow(`object ${oid} is damaged`);
});
