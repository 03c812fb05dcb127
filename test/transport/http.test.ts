import { once } from "node:events";
import { dirname } from "node:path";
import { createServer } from "node:tls";
import { expect, onTestFinished, test } from "vitest";
import { REEL, reel, tryReel } from "../support/reel.js";
import { httpServer, proxyServer } from "../support/servers.js";
import { client, filesHolding, team } from "./team.js";

const LOGIN = "ann:s3cr@t/word";
const IN_URL = "ann:s3cr%40t%2Fword";
const withLogin = (url, login = IN_URL) => url.replace("://", `://${login}@`);

/** A server, and an empty repository whose `fetch` takes settings. */
async function setUp(options) {
  const { home, origin } = team();
  const server = await httpServer(home, options);
  const ours = client(server);
  ours.git("init", "-q");
  const url = `${server.url}/origin.git`;
  const fetch = (settings = [], env = {}, from = url) =>
    tryReel(ours, [...settings.flatMap((setting) => ["-c", setting]), "fetch", from], { env });
  return { home, origin, server, ours, url, fetch };
}

const succeeds = { code: 0 };
const fails = (message) => ({ code: 128, stderr: expect.stringMatching(message) });

test("a login in the URL is used, and reaches neither the output nor any record", async () => {
  const server = await httpServer(team().home, { login: LOGIN });
  const ours = client(server);
  const url = withLogin(`${server.url}/origin.git`);
  const results = [];
  for (const [code, ...args] of [
    [0, "clone", url, "."],
    [0, "commit", "--allow-empty", "-m", "third"],
    [0, "push", url, "main", "main:topic"],
    [0, "fetch", url, "topic:copy"],
    [0, "reset", "--hard", "HEAD~"],
    [0, "pull", url, "main"],
    [0, "remote", "add", "other", url],
    [0, "remote", "set-url", "other", `${url}/`],
    [0, "undo"],
    [0, "remote", "add", "typo", url.replace("%2F", "/")],
    [0, "remote", "rename", "origin", "first"],
    [0, "fetch", "first"],
    [128, "fetch", `${url}-absent`],
    [128, "fetch", url.replace("word", "wrong")],
    [128, "fetch", url.replace("%2F", "/")],
    [0, "ops", "--json"],
  ]) {
    results.push(await tryReel(ours, args));
    expect(results.at(-1).code, `${args.join(" ")}: ${results.at(-1).stderr}`).toBe(code);
  }
  const output = JSON.stringify(results);
  expect(output).toContain("Authentication failed");
  expect(output).not.toMatch(/s3cr|YW5uOnMzY3/);
  expect(ours.git("config", "remote.first.url")).toBe(url);
  expect(filesHolding(ours, "s3cr")).toEqual(["config"]);
  expect(ours.git("cat-file", "--batch-all-objects", "--batch")).not.toContain("s3cr");
});

test("helpers are asked, and told of success and failure, as git does it", async () => {
  const { server, ours, url, fetch } = await setUp({ login: LOGIN });
  const helper = (password) =>
    `!f() { { echo "$1"; cat; } >>../calls; echo username=ann; echo password=${password}; }; f`;
  // Which of these lines git sends depends on its version.
  const calls = () => ours.read("../calls").replace(/^(?:wwwauth|capability)\[\].*\n/gm, "");
  for (const [password, code] of [
    ["s3cr@t/word", 0],
    ["wrong", 128],
  ]) {
    const settings = [
      "credential.helper=!echo quit=1; :",
      `credential.${server.url}.helper=`,
      `credential.${server.url}/origin.git.helper=${helper(password)}`,
      `credential.${server.url}/orig.helper=`,
      "credential.useHttpPath=true",
    ];
    ours.tryGit([...settings.flatMap((setting) => ["-c", setting]), "fetch", url]);
    const expected = calls();
    ours.write({ "../calls": "" });
    expect(await fetch(settings)).toMatchObject({ code });
    expect(calls()).toBe(expected);
    ours.write({ "../calls": "" });
  }
  expect(await fetch([`credential.helper=${helper("x")}`], {}, withLogin(url, "a%0Ahost=b"))).toMatchObject(
    fails(/line break/),
  );
  expect(ours.read("../calls")).toBe("");
});

test("askpass supplies a login, which Git's own store then keeps", async () => {
  const { ours, fetch } = await setUp({ login: LOGIN });
  expect(await fetch()).toMatchObject(fails(/could not read Username.*terminal prompts disabled/));
  ours.write({ "../ask": '#!/bin/sh\ncase "$1" in Username*) echo ann;; *ann@*) echo s3cr@t/word;; esac\n' });
  ours.sh("chmod +x ../ask");
  expect(await fetch(["credential.helper=store"], { GIT_ASKPASS: `${ours.home}/ask` })).toMatchObject(succeeds);
  expect(await fetch(["credential.helper=store"])).toMatchObject(succeeds);
});

test("the terminal is asked last, and does not echo the password", async () => {
  const { ours, url } = await setUp({ login: LOGIN });
  const output = ours.sh(`
    type_after() { for _ in $(seq 500); do grep -qs "$1" ../screen && break; sleep 0.02; done; echo "$2"; }
    { type_after Username ann; type_after Password s3cr@t/word; type_after FETCH_HEAD; } |
      GIT_TERMINAL_PROMPT=1 script -qefc '${process.execPath} ${REEL} fetch ${url}' ../screen`);
  expect(output).toMatch(/Username for '.*': ann\s+Password for 'http:\/\/ann@.*': \s+.*FETCH_HEAD/s);
  expect(output).not.toContain("s3cr");
});

test("a token alone in the URL is a login", async () => {
  const { url, fetch } = await setUp({ login: "token:" });
  expect(await fetch([], {}, withLogin(url, "token"))).toMatchObject(succeeds);
});

test("a redirect is followed, and takes no login or header to another origin", async () => {
  const { home, server, fetch } = await setUp({ login: LOGIN });
  const other = await httpServer(home);
  const moved = withLogin(`${server.url}/moved/origin.git`);
  server.configure({ redirect: server.url });
  expect(await fetch([], {}, moved)).toMatchObject({ code: 0, stderr: expect.stringContaining("redirecting to") });
  expect(await fetch(["http.followRedirects=false"], {}, moved)).toMatchObject(fails(/HTTP 302/));

  server.configure({ redirect: other.url });
  const headers = ["http.extraHeader=X-Token: s3cret", `http.${server.url}.extraHeader=Authorization: Bearer s3cret`];
  expect(await fetch(headers, {}, moved)).toMatchObject(succeeds);
  expect(server.takeRequests().at(-1).headers).toMatchObject({ "x-token": "s3cret", authorization: "Bearer s3cret" });
  other.configure({ login: LOGIN });
  expect(await fetch(headers, {}, moved)).toMatchObject(fails(/could not read Username/));
  expect(JSON.stringify(other.takeRequests())).not.toMatch(/s3cret|authorization/);

  server.configure({ redirect: `${server.url}/moved` });
  expect(await fetch([], {}, moved)).toMatchObject(fails(/too many redirects/));
  server.configure({ redirect: `file://${home}` });
  expect(await fetch([], {}, moved)).toMatchObject(fails(/leads to no Git repository/));
});

test("a server's certificate is checked, and a client's is shown", async () => {
  const { server, ours, fetch } = await setUp({ tls: true, needsClientCertificate: true });
  delete ours.env.GIT_SSL_CAINFO;
  const own = [`http.sslCert=${server.certificate}`, `http.sslKey=${server.key}`];
  expect(await fetch(own)).toMatchObject(fails(/self.signed certificate/));
  expect(await fetch([...own, `http.${server.url}/else.sslVerify=false`])).toMatchObject(fails(/self.signed/));
  expect(await fetch([...own, `http.${server.url}.sslVerify=false`, "http.sslVerify=true"])).toMatchObject(succeeds);
  expect(await fetch([...own, `http.sslCAInfo=${server.certificate}`])).toMatchObject(succeeds);
  expect(await fetch([...own, `http.sslCAPath=${dirname(server.certificate)}`])).toMatchObject(succeeds);
  expect(await fetch([`http.sslCAInfo=${server.certificate}`])).toMatchObject(fails(/certificate required|hung up/));
});

test.each(["http", "https"])("%s goes through a proxy, unless the host is exempt", async (scheme) => {
  const { server, fetch } = await setUp({ tls: scheme === "https" });
  const proxy = await proxyServer({ login: LOGIN });
  const env = { [`${scheme}_proxy`]: withLogin(proxy.url) };
  for (const [settings, variables, isProxied] of [
    [[], env, true],
    [[`http.proxy=${withLogin(proxy.url)}`], { no_proxy: "example.com,10.0.0.0/8" }, true],
    [[], { ...env, no_proxy: "example.com, 127.0.0.0/8" }, false],
    [["http.proxy="], env, false],
  ]) {
    expect(await fetch(settings, variables)).toMatchObject(succeeds);
    expect(proxy.takeRequests().length > 0).toBe(isProxied);
  }
  expect(JSON.stringify(server.takeRequests())).not.toContain("authorization");
  expect(await fetch([`http.proxy=${proxy.url}`])).toMatchObject(fails(/proxy refused the login/));
  expect(await fetch([`http.proxy=${proxy.url.replace("http", "socks5")}`])).toMatchObject(fails(/socks5/));
});

test("insteadOf leads to the server", async () => {
  const { server, ours, origin } = await setUp();
  await reel(ours, "-c", `url.${server.url}/.insteadOf=team:`, "fetch", "team:origin.git", "main:copy");
  expect(ours.git("rev-parse", "copy")).toBe(origin.git("rev-parse", "main"));
});

test("http.sslCipherList limits the ciphers, and http.sslVersion the versions", async () => {
  const { fetch } = await setUp({ tls: true });
  const onlyOld = "http.sslCipherList=ECDHE-ECDSA-AES128-GCM-SHA256";
  expect(await fetch(["http.sslVersion=tlsv1.3"])).toMatchObject(succeeds);
  expect(await fetch([onlyOld])).toMatchObject(succeeds);
  expect(await fetch(["http.sslCipherList=nonsense"])).toMatchObject(fails(/http.sslCipherList/));
  const old = createServer({ maxVersion: "TLSv1.2" }).listen(0, "127.0.0.1");
  await once(old, "listening");
  onTestFinished(() => void old.close());
  const url = `https://127.0.0.1:${old.address().port}/r`;
  expect(await fetch(["http.sslVersion=tlsv1.3"], {}, url)).toMatchObject(fails(/protocol version/));
});
