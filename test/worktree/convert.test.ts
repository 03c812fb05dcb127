import { expect, test } from "vitest";
import { fromBuffer, toBuffer } from "../../src/bytes.js";
import { hashObject } from "../../src/git/objects/hash.js";
import { openGitRepo } from "../../src/git/repository.js";
import { Converter } from "../../src/worktree/convert/convert.js";
import { Attributes } from "../../src/worktree/rules/attributes.js";
import { reel } from "../support/reel.js";
import { scratchRepo } from "../support/scratch.js";

const CONTENTS = [
  "",
  "a\nb\n",
  "a\r\nb\r\n",
  "a\r\nb\n",
  "a\rb\r\n",
  "\0\r\n\n",
  "\x01\n",
  "a\r\n\x1a",
  "$Id$ $Id: old $\n$Id: a\n$",
];
const ATTRIBUTES = [
  "",
  "text",
  "-text",
  "text=auto",
  "eol=crlf",
  "eol=lf",
  "text=auto eol=crlf",
  "crlf=input",
  "-crlf",
  "binary eol=crlf",
  "ident",
];

function converterFor(repo) {
  const environment = repo.environment();
  const opened = openGitRepo(environment);
  const converter = new Converter(opened, new Attributes(opened, (path) => repo.read(path) ?? undefined));
  return { converter, warnings: environment.warnings };
}

test.each(["core.autocrlf=false", "core.autocrlf=true", "core.autocrlf=input", "core.eol=crlf"])(
  "line endings and ids are converted as git converts them under %s",
  (setting) => {
    const repo = scratchRepo();
    const files = Object.fromEntries(
      ATTRIBUTES.flatMap((_, a) => CONTENTS.map((content, c) => [`${a}-${c}`, content])),
    );
    const paths = Object.keys(files).sort();
    repo.commit("stored as they are", files);
    repo.write({ ".git/info/attributes": ATTRIBUTES.map((attributes, a) => `${a}-* ${attributes}\n`).join("") });
    repo.git("config", ...setting.split("="));
    const { converter, warnings } = converterFor(repo);

    repo.sh("rm ./*; git checkout-index -a");
    for (const path of paths)
      expect(fromBuffer(converter.toWorkTree(path, toBuffer(files[path]))), path).toBe(repo.read(path));

    for (const isIndexed of [true, false]) {
      repo.write(files);
      repo.git("read-tree", isIndexed ? "HEAD" : "--empty");
      const { stderr } = repo.tryGit(["add", "."]);
      const stored = paths.map((path) => {
        const data = toBuffer(files[path]);
        const blob = converter.toRepository(path, data, () => (isIndexed ? data : undefined), { storing: true });
        if (converter.isVerbatim(path)) expect(blob).toEqual(data);
        return `100644 ${hashObject("blob", blob)} 0\t${path}`;
      });
      expect(stored.join("\n")).toBe(repo.git("ls-files", "-s"));
      expect(
        warnings
          .splice(0)
          .map((warning) => `warning: ${warning}\n`)
          .join(""),
      ).toBe(stderr);
    }
  },
);

test("core.safecrlf refuses only when storing", () => {
  const repo = scratchRepo();
  repo.sh("git config core.autocrlf input; git config core.safecrlf true");
  const convert = (storing) =>
    converterFor(repo).converter.toRepository("f", toBuffer("a\r\n"), () => undefined, { storing });
  expect(fromBuffer(convert(false))).toBe("a\n");
  expect(() => convert(true)).toThrow("CRLF would be replaced by LF in f");
});

test("filters run with the path as one word, and a failure stops only a required one", () => {
  const repo = scratchRepo();
  repo.write({
    ".gitattributes": "* filter=up\nloose filter=loose\nstrict filter=strict\nlong filter=long\n",
    "../.gitconfig": `[filter "up"]\nclean = tr a-z A-Z\nsmudge = printf %%s %f\n[filter "loose"]\nclean = false
      [filter "strict"]\nclean = false\nrequired\n[filter "long"]\nprocess = cat\n`,
  });
  const { converter, warnings } = converterFor(repo);
  const clean = (path) => fromBuffer(converter.toRepository(path, toBuffer("abc"), () => undefined));
  const odd = "it's $(caf\xe9) $& !";
  expect([clean(odd), fromBuffer(converter.toWorkTree(odd, Buffer.alloc(1 << 20)))]).toEqual(["ABC", odd]);
  expect([clean("loose"), warnings]).toEqual(["abc", ["loose: clean filter 'loose' failed"]]);
  expect(() => clean("strict")).toThrow("strict: clean filter 'strict' failed");
  expect(() => converter.toWorkTree("strict", toBuffer("a"))).toThrow("smudge filter 'strict' failed");
  expect(() => clean("long")).toThrow("cannot start the filter 'cat': its greeting");
});

test("files too large to hold get Git's ids under text=auto, whether or not they change", async () => {
  const repo = scratchRepo();
  const text = "line\n".repeat(3_500_000);
  const files = { lf: text, crlf: `${text}last\r\n`, binary: `first\r\n${text}\0` };
  repo.write({ ".gitattributes": "* text=auto\n", ...files });

  await reel(repo, "add", ".");

  const names = Object.keys(files);
  expect(repo.git("rev-parse", ...names.map((name) => `:${name}`))).toBe(repo.git("hash-object", ...names));
  repo.sh("rm lf crlf binary");
  await reel(repo, "checkout", "--", ".");
  expect(names.map((name) => repo.read(name).slice(-6))).toEqual(["\nline\n", "\nlast\n", "line\n\0"]);
});
