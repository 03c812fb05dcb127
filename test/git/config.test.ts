import { expect, test } from "vitest";
import { keysIn, setValues, valuesIn } from "../../src/git/config/edit.js";
import { loadConfig } from "../../src/git/config/load.js";
import { settingsVariable } from "../../src/system/environment.js";
import { forAll } from "../support/property.js";
import { scratchRepo } from "../support/scratch.js";

function load(repo, settings = []) {
  const gitDir = `${repo.root}/.git`;
  return loadConfig({ ...repo.environment(), settings }, { gitDir, commonDir: gitDir });
}

function listing(config) {
  return config.entries
    .map(({ scope, name, value }) => `${scope}\0${name}${value === null ? "" : `\n${value}`}\0`)
    .join("");
}

const LIST = ["config", "--list", "--show-scope", "-z"];

test("files are read as git reads them, or refused at the same line", async () => {
  const repo = scratchRepo();
  const lines = [
    ...[
      "[a]",
      "[A.B]",
      '[a "B \\"q\\\\ \\z"]',
      "[a] k=1",
      '[a ""]',
      "",
      "# c",
      " ; c",
      "k",
      "K-1 = v",
      "k=",
      " k = a  b \t",
    ],
    ...['k = " a ; b " # c', "k = a\\\n b", "k = a\\tb\\n\\\\", 'k = a"b"c;d', "k = \xc3\xa0", 'k = "" x', "k = v\\"],
  ];
  const faults = ['k = "open', "k = \\q", "1k = v", "k v", '[a "b" ]', "[a_b]", "[]", "k # c"];
  await forAll(120, (random) => {
    const body = Array.from({ length: 6 }, () => random.pick(random.chance(0.06) ? faults : lines));
    const text = `${random.pick(["", "\xef\xbb\xbf"])}[s]\n${body.join("\n")}${random.pick(["", "\n"])}`;
    repo.write({ "../.gitconfig": random.chance(0.3) ? text.replaceAll("\n", "\r\n") : text });
    const expected = repo.tryGit(LIST);
    if (expected.code === 0) expect(listing(load(repo)), text).toBe(expected.stdout);
    else expect(() => load(repo), text).toThrow(expected.stderr.slice("fatal: ".length).trim());
  });
});

test("every source and kind of include comes in git's order", () => {
  const repo = scratchRepo();
  const conditions = [
    "gitdir:repo/",
    "gitdir:~/repo/.git",
    "gitdir:./repo/",
    "gitdir:REPO/",
    "gitdir/i:REPO/",
    "gitdir:repo",
  ];
  conditions.push(
    "onbranch:main",
    "onbranch:m*",
    "onbranch:main/",
    "hasconfig:remote.*.url:x/**",
    "hasconfig:remote.*.url:y",
    "what:x",
  );
  repo.write({
    ...Object.fromEntries(conditions.map((_, at) => [`../inc${at}`, `[from]\nfile = ${at}\n`])),
    "../.gitconfig": conditions.map((condition, at) => `[includeIf "${condition}"]\npath = inc${at}\n`).join(""),
    "../.config/git/config": "[include]\npath = ~/inc3\npath = absent\n",
    "../system": "[from]\nsystem\n",
    ".git/config.worktree": "[from]\nworktree = 1\n",
  });
  repo.git("config", "extensions.worktreeConfig", "true");
  repo.git("config", "remote.o.url", "x/y/z");
  Object.assign(repo.env, {
    GIT_CONFIG_NOSYSTEM: "0",
    GIT_CONFIG_SYSTEM: `${repo.home}/system`,
    GIT_CONFIG_COUNT: "1",
  });
  Object.assign(repo.env, {
    GIT_CONFIG_KEY_0: "A.B.C",
    GIT_CONFIG_VALUE_0: "d",
    GIT_CONFIG_PARAMETERS: "'o.ld=1' 'n.ew'='it'\\''s'",
  });
  const settings = ["x.y=it's a=b!", "x.bare", "x.empty="];
  const expected = repo.git(...settings.flatMap((setting) => ["-c", setting]), ...LIST);
  expect(listing(load(repo, settings))).toBe(expected);

  repo.env.GIT_CONFIG_PARAMETERS = settingsVariable({ ...repo.environment(), settings });
  expect(repo.git(...LIST)).toBe(expected);
  expect(listing(load(repo))).toBe(expected);
});

test("files that include each other are refused", () => {
  const repo = scratchRepo();
  repo.git("config", "include.path", "config");
  expect(() => load(repo)).toThrow(/maximum include depth/);
});

test("typed values are git's, and a bad one names its key", () => {
  const repo = scratchRepo();
  for (const value of ["YES", "off", "", "0", "-2", "1k", "3M", "0x1F", "010", "09", "1.5", "maybe", "~/x"]) {
    const config = load(repo, [`a.Key=${value}`]);
    for (const [type, getter] of Object.entries({ bool: "getBoolean", int: "getInteger", path: "getPath" })) {
      const { code, stdout } = repo.tryGit(["-c", `a.key=${value}`, "config", `--type=${type}`, "a.key"]);
      if (code === 0) expect(`${config[getter]("A.KEY")}\n`).toBe(stdout);
      else expect(() => config[getter]("a.key")).toThrow(/bad \w+ config value .* for 'a.key'/);
    }
  }
});

test("edits leave the text that git leaves", async () => {
  const repo = scratchRepo();
  const lines = ["[a]", "[a]", '[b "S.x"]', "[c] k = 0", "\tk = 1", "  K = 2 ; why", "\tother = 3", "# note", ""];
  await forAll(150, (random) => {
    const body = Array.from({ length: random.below(6) }, () => random.pick(lines));
    const text = ["[a]", ...body].join(random.pick(["\n", "\n", "\r\n"])) + random.pick(["", "\n"]);
    const name = random.pick(["a.k", "a.K", "b.S.x.k", "c.k", 'new.q"\\.k']);
    const values = random.pick([[], [], ["v"], [' a#"\\\t\n']]);
    repo.write({ file: text });
    repo.tryGit(["config", "-f", "file", values.length > 0 ? "--replace-all" : "--unset-all", name, ...values]);
    const edited = setValues(text, name, values);
    // Around a CRLF, git leaves stray carriage returns and blank lines.
    const tidy = (file) => (text.includes("\r") ? file.replaceAll("\r", "").replace(/\n+/g, "\n") : file);
    expect(tidy(edited), JSON.stringify([text, name, values])).toBe(tidy(repo.read("file")));
    expect(valuesIn(edited, name)).toEqual(values);
  });
});

test("a key can hold several values, and a section lists its keys", () => {
  const text = setValues('[Branch "a"]\n\tRemote = o\n[branch "a.b"]\n\tmerge = x\\', "branch.a.merge", ["1", "2"]);
  expect(valuesIn(text, "branch.a.merge")).toEqual(["1", "2"]);
  expect(keysIn(text, "branch.a")).toEqual(["branch.a.remote", "branch.a.merge"]);
  expect(valuesIn(setValues(text, "branch.a.b.remote", ["o"]), "branch.a.b.merge")).toEqual(["x"]);
  expect(() => setValues(text, "a.b\n.c", ["v"])).toThrow(/invalid config key/);
});
