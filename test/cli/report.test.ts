// `reel audit report`, with its page in Chromium.
import * as fs from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { Level } from "level";
import { type Browser, chromium } from "playwright-core";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { renderDocument } from "../../src/commands/audit/print/report/document.js";
import { keyOf } from "../../src/history/log/log.js";
import { REEL, reel, smallRepo, tryReel } from "../support/reel.js";
import { numberedLines, scratchDirectory } from "../support/scratch.js";

const executablePath = process.env.PATH.split(delimiter)
  .map((directory) => join(directory, "chromium"))
  .find((path) => fs.existsSync(path));
if (!executablePath) console.warn("Skipping the tests of the report's page: there is no chromium on PATH.");

function dataIn(file) {
  return JSON.parse(/id="report">([^<]*)</.exec(fs.readFileSync(file, "utf8"))[1]);
}

async function reportOf(repo, args = [], code = 0) {
  const file = join(repo.home, "report.html");
  const result = await tryReel(repo, ["audit", "report", "-o", file, ...args]);
  expect(result.code, result.stderr).toBe(code);
  return file;
}

/** 1 baseline, 2 switch, 3-6 two commits, 7 rebase, 8 git's amend, 9 undo, 10 deletion of `old`. */
async function busyRepo() {
  const repo = smallRepo();
  repo.git("branch", "old");
  await reel(repo, "switch", "-c", "topic", "HEAD~");
  for (const name of ["alpha", "beta"]) {
    repo.write({ [`${name}.txt`]: name });
    await reel(repo, "add", ".");
    await reel(repo, "commit", "-m", `Add ${name}`);
  }
  await reel(repo, "rebase", "main");
  repo.env.GIT_COMMITTER_NAME = "Other Committer";
  repo.git("commit", "--amend", "-m", "Reworded");
  repo.env.GIT_COMMITTER_NAME = "Test Committer";
  await reel(repo, "undo");
  await reel(repo, "branch", "-D", "old");
  return repo;
}

test("the built executable writes a report, which includes what git has just done", async () => {
  const repo = smallRepo();
  await reel(repo, "ops");
  repo.git("reset", "--hard", "HEAD~");
  const result = repo.spawn(process.execPath, [REEL, "audit", "report", "-o", "../../r.html"], { cwd: "d" });
  expect(result.code, result.stderr).toBe(0);
  expect(dataIn(join(repo.home, "r.html")).operations.at(-1)).toMatchObject({
    origin: "observed",
    steps: [{ moves: [{ branch: "main", kind: "rewritten" }] }],
  });
});

test("a report needs a log, and a file that can be written", async () => {
  const repo = smallRepo();
  expect((await tryReel(repo, ["audit", "report", "-o", "r.html"])).stderr).toContain("no log yet");
  await reel(repo, "ops");
  expect((await tryReel(repo, ["audit", "report"])).code).toBe(129);
  expect((await tryReel(repo, ["audit", "report", "-o", "no/such/r.html"])).code).toBe(128);
});

test("a lost commit fails verification, but leaves the timeline whole", async () => {
  const repo = smallRepo();
  const oid = repo.git("rev-parse", "HEAD");
  await reel(repo, "reset", "--hard", "HEAD~");
  await reel(repo, "branch", "later");
  fs.rmSync(repo.path(`.git/objects/${oid.slice(0, 2)}/${oid.slice(2)}`));
  const { verification, operations } = dataIn(await reportOf(repo, [], 1));
  expect(verification).toMatchObject({ fault: expect.stringContaining(oid), isComplete: true });
  expect(operations.map(({ steps }) => steps[0].moves[0].kind)).toEqual(["created", "unknown", "created"]);
});

describe.skipIf(!executablePath)("the page", () => {
  let browser: Browser;
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
  }, 60_000);
  afterAll(() => browser?.close());

  /** The test fails if the page reports an error, opens a dialog or asks for anything else. */
  async function open(file, options = {}) {
    const page = await browser.newPage({ permissions: ["clipboard-read", "clipboard-write"], ...options });
    const url = pathToFileURL(file).href;
    const surprises = [];
    page.on("pageerror", (error) => surprises.push(error.message));
    page.on("console", (message) => surprises.push(message.text()));
    page.on("dialog", (dialog) => surprises.push(dialog.message()) && dialog.dismiss());
    page.on("request", (request) => request.url() === url || surprises.push(request.url()));
    onTestFinished(async () => {
      await page.close();
      expect(surprises).toEqual([]);
    });
    await page.goto(url);
    return page;
  }

  const idsIn = async (page) => (await page.locator(".row .id").allTextContents()).join(" ");
  const selectedIn = (page) => page.locator("[aria-selected=true] .id").textContent();
  async function press(page, ...keys) {
    for (const key of keys) await page.keyboard.press(key);
  }

  test("marks rewrites, undos and observed work, and filters", async () => {
    const page = await open(await reportOf(await busyRepo()));
    const badges = await page
      .getByRole("treeitem")
      .evaluateAll((rows) => rows.map((row) => [...row.querySelectorAll(".badge")].map((b) => b.textContent).join()));
    expect(badges.slice(0, 5)).toEqual(["deletion", "rewrite,undo 8", "rewrite,observed", "rewrite", ""]);
    expect(await page.locator(".lane-name").allTextContents()).toEqual(["main", "old", "topic"]);
    for (const [label, action, value, ids] of [
      ["Kind", "selectOption", "History rewrites", "10 9 8 7"],
      ["Kind", "selectOption", "Undos", "9"],
      ["Kind", "selectOption", "add", "5 3"],
      ["Branch", "selectOption", "old", "10 1"],
      ["Actor", "selectOption", "Other Committer <committer@example.com>", "8"],
      ["Path", "fill", "d/g", "1"],
      ["Text", "fill", "ADD BETA", "7 6"],
      ["Text", "fill", "no such words", ""],
      ["To (UTC)", "fill", "2023-11-14T22:13", "8"],
      ["From (UTC)", "fill", "2023-11-14T22:14", "10 9 7 6 5 4 3 2 1"],
    ]) {
      await page.getByLabel(label, { exact: true })[action](value);
      expect(await idsIn(page), `${label}: ${value}`).toBe(ids);
      await page.getByRole("button", { name: "Clear" }).press("Enter");
    }
  });

  test("the keyboard reaches a step of a rebase, and copies a command that rewinds to it", async () => {
    const repo = await busyRepo();
    const page = await open(await reportOf(repo));
    await press(page, "/", "Enter", "ArrowDown", "ArrowDown", "ArrowDown", "ArrowRight");
    const row = page.getByRole("treeitem", { selected: true, expanded: true });
    expect(await page.getByRole("tree").getAttribute("aria-activedescendant")).toBe(await row.getAttribute("id"));
    expect(await row.evaluate((node) => getComputedStyle(node).outlineStyle)).toBe("solid");
    const picked = await page.getByRole("treeitem", { level: 2 }).allTextContents();
    await press(page, ...Array(picked.findIndex((text) => text.includes("Add alpha")) + 1).fill("ArrowDown"));
    expect(await page.getByRole("list", { name: "Paths" }).textContent()).toBe("A alpha.txt");

    await press(page, "Tab", "Tab", "Enter");
    await page.getByText("Copied").waitFor();
    const [, ...args] = (await page.evaluate(() => navigator.clipboard.readText())).split(" ");
    await reel(repo, ...args);
    expect(repo.git("log", "--format=%s")).toBe("Add alpha\nsecond\nfirst");

    await press(page, "Shift+Tab", "Shift+Tab", "ArrowLeft", "ArrowLeft");
    expect([await selectedIn(page), await idsIn(page)]).toEqual(["7", "10 9 8 7 6 5 4 3 2 1"]);
  });

  test("markup in messages, branches, names and paths stays text, even in a narrow window", async () => {
    const repo = smallRepo();
    const message = "</script><script>alert(1)</script><!-- <b>caf\u00e9</b> &amp; $&";
    const branch = "</script><i>x</i>";
    const path = "</script><img src=x onerror=alert(2)>";
    repo.env.GIT_COMMITTER_NAME = '"&lt;u&gt;" x';
    await reel(repo, "switch", "-c", branch);
    repo.write({ [path]: "1", "latin\xe9": "2", "turn\xe2\x80\xaetxt.exe": "3" });
    await reel(repo, "add", ".");
    await reel(repo, "commit", "-m", message);
    const page = await open(await reportOf(repo), { viewport: { width: 360, height: 700 }, colorScheme: "dark" });
    expect(await page.locator(".row .text").first().textContent()).toContain("</script><script>alert(1)</script>");
    expect(await page.getByRole("complementary").textContent()).toContain(message);
    expect(await page.locator(".lane-name").allTextContents()).toContain(branch);
    await page.getByRole("treeitem").nth(1).click();
    const paths = await page.getByRole("list", { name: "Paths" }).getByRole("listitem").allTextContents();
    expect(paths).toEqual([`A ${path}`, expect.stringContaining("latin\\351"), "A turn\\u202etxt.exe"]);
    expect([await page.locator("img, b, i, u").count(), await page.locator("script").count()]).toEqual([0, 2]);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
    expect(await page.evaluate(() => getComputedStyle(document.body).backgroundColor)).toBe("rgb(21, 24, 29)");
  });

  test("a long list of paths is cut, and the path filter does not hide its operation", async () => {
    const repo = smallRepo();
    await reel(repo, "ops");
    repo.write(
      Object.fromEntries(
        numberedLines(250, "z")
          .trim()
          .split("\n")
          .map((name) => [name, ""]),
      ),
    );
    await reel(repo, "add", ".");
    const page = await open(await reportOf(repo));
    await page.getByLabel("Path", { exact: true }).fill("z 99");
    expect(await idsIn(page)).toBe("2");
    expect(await page.getByRole("list", { name: "Paths" }).textContent()).toMatch(/and 50 more$/);
  });

  test("a damaged log gives a report of the sound part, which says so", async () => {
    const repo = smallRepo();
    for (const name of ["a", "b", "c", "d"]) await reel(repo, "branch", name);
    const database = new Level(`${repo.root}/.git/reel/log`, { keyEncoding: "buffer", valueEncoding: "buffer" });
    await database.del(keyOf({ operation: 4, step: 1 }, false));
    await database.close();
    const page = await open(await reportOf(repo, [], 1));
    expect(await page.title()).toMatch(/^FAILED/);
    expect(await page.getByRole("alert").textContent()).toContain("number 4 is missing");
    expect(await idsIn(page)).toBe("3 2 1");
  });

  test("a seal vouches only if its signer is checked and allowed", async () => {
    const repo = smallRepo();
    repo.sh(`for key in mine other; do
      ssh-keygen -q -t ed25519 -N '' -f ../$key; echo "committer@example.com $(cat ../$key.pub)" > ../$key.allowed
    done; git config user.signingKey "$HOME/mine"`);
    await reel(repo, "branch", "a");
    await reel(repo, "audit", "seal");
    await reel(repo, "branch", "b");
    const verdict = async (...args) =>
      (await open(await reportOf(repo, ...args))).getByRole("region", { name: "Verification" }).textContent();
    expect(await verdict([])).toContain("1 seal: none is known");
    expect(await verdict(["--allowed-signers", "../mine.allowed"])).toContain("vouches for the log up to operation 2");
    expect(await verdict(["--allowed-signers", "../other.allowed"], 1)).toContain("Verification failed");
  });

  test("of 10,000 operations from two clones, only those in view are rendered", async () => {
    const none = { items: [], omitted: 0 };
    const operations = Array.from({ length: 10_000 }, (_, at) => ({
      ...{ id: at + 1, clone: at % 2 ? "desk" : "laptop", origin: "reel", command: "commit", title: `commit ${at}` },
      ...{ actor: "Test", email: "test@example.com", time: 1.7e12 + at * 1000, branch: "main" },
      steps: [{ label: "commit", moves: [{ branch: `b${at % 500}`, kind: "advanced" }], events: none, paths: none }],
    }));
    const verification = { fault: null, isComplete: true, last: null, seals: [], unrecorded: none };
    const file = join(scratchDirectory(), "report.html");
    fs.writeFileSync(file, renderDocument({ repository: "large", time: 0, verification, operations }), "latin1");
    const page = await open(file);
    const rows = page.getByRole("treeitem");
    expect(await rows.count()).toBeLessThan(60);
    await page.getByRole("tree").press("End");
    expect(await selectedIn(page)).toBe("1");
    await page.getByRole("tree").evaluate((tree) => tree.scrollTo(0, tree.scrollHeight / 2));
    await page.getByText("commit 4995", { exact: true }).waitFor();
    expect(await rows.count()).toBeLessThan(60);
    await page.getByLabel("Clone").selectOption("desk");
    expect(await page.getByRole("status").textContent()).toBe("5,000 of 10,000 operations");
  });
});
