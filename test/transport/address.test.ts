import { expect, test } from "vitest";
import { loadConfig } from "../../src/git/config/load.js";
import { displayUrl, parseAddress, rewriteUrl } from "../../src/transport/address.js";
import { openFetchSource } from "../../src/transport/connect.js";
import { Scratch } from "../support/scratch.js";

function contextOf(repo, settings = []) {
  const environment = { ...repo.environment(), settings };
  return { environment, config: loadConfig(environment) };
}

test("ssh gets the arguments that git gives it", async () => {
  const repo = new Scratch();
  for (const name of ["ssh", "plink", "wrapper"])
    repo.write({ [name]: '#!/bin/sh\nprintf "%s\\n" "$GIT_PROTOCOL" "$@" >called\n' });
  repo.sh("chmod +x *");
  const urls = [
    "host:a/b",
    "me@host:/it's!",
    "host:~/x",
    "[host:22]:x",
    "me@[::1]:x",
    "[me@::1]:x",
    "ssh://me@host:2222/a%20b",
    "ssh://host/~me/x",
    "ssh://me@[::1]:22/x",
    "git+ssh://host:/x",
  ];
  for (const [program, url] of [...urls.map((url) => ["ssh", url]), ["plink", urls[3]], ["wrapper", urls[3]]]) {
    repo.env.GIT_SSH = `${repo.root}/${program}`;
    repo.tryGit(["ls-remote", url]);
    const expected = repo.read("called");
    repo.write({ called: null });
    await expect(openFetchSource(parseAddress(url), contextOf(repo))).rejects.toMatchObject({
      code: "connection-failed",
    });
    expect(repo.read("called"), url).toBe(expected);
  }
});

test.each([
  "-oProxyCommand=x:y",
  "ssh://-oProxyCommand=x/y",
  "ssh://%2doProxyCommand=x/y",
  "[-p]:x",
  "me@-x:y",
  "host:-x",
  "ssh://a`b`/x",
  "ssh://host:-1/x",
  "ssh://host:99999/x",
  "ssh:///x",
])("%s never reaches ssh", (url) => {
  expect(() => parseAddress(url)).toThrow(/invalid URL/);
});

test("paths are told from hosts, and other transports are refused by name", () => {
  expect(parseAddress("./a:b")).toEqual({ kind: "local", path: "./a:b", isFileUrl: false });
  expect(parseAddress("file:///a%20b")).toEqual({ kind: "local", path: "/a b", isFileUrl: true });
  expect(() => parseAddress("git://host/x")).toThrow("'git://' is not supported");
  expect(() => parseAddress("ext::sh -c x")).toThrow("'ext::' is not supported");
  const policy = contextOf(new Scratch(), ["protocol.allow=never", "protocol.https.allow=always"]);
  expect(() => parseAddress("/x", policy)).toThrow("transport 'file' not allowed");
  expect(parseAddress("https://host/x", policy).kind).toBe("http");
});

test.each([
  ["https://me:pw@host/x", "https://host/x"],
  ["https://token@host:8443/a@b", "https://host:8443/a@b"],
  ["https://host:8443/a@b", "https://host:8443/a@b"],
  ["https://me:p@w@host/x", "https://host/x"],
  ["https://me:p/w@host/x", "https://host/x"],
  ["https://me:pw@host/a@b", "https://host/a@b"],
  ["me@host:x", "host:x"],
  ["dir/a@b:c", "dir/a@b:c"],
])("%s is shown as %s", (url, shown) => expect(displayUrl(url)).toBe(shown));

test("the longest insteadOf wins, and pushInsteadOf is for pushes alone", () => {
  const { config } = contextOf(new Scratch(), [
    "url.long/.insteadOf=x:a/",
    "url.short/.insteadOf=x:",
    "url.push/.pushInsteadOf=x:b",
  ]);
  expect(["x:a/r", "x:b", "y:"].map((url) => rewriteUrl(config, url, "fetch"))).toEqual(["long/r", "short/b", "y:"]);
  expect(["x:a/r", "x:b"].map((url) => rewriteUrl(config, url, "push"))).toEqual(["long/r", "push/"]);
});
