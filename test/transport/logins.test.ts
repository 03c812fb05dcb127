// The installed git may be too old for these fields of the helper protocol, so each test states the right value.
import { once } from "node:events";
import { createServer } from "node:http";
import { expect, onTestFinished, test } from "vitest";
import { tryReel } from "../support/reel.js";
import { scratchRepo } from "../support/scratch.js";

const basic = (login) => `Basic ${Buffer.from(login).toString("base64")}`;
const FAR_OFF = "password_expiry_utc=99999999999";

/** An empty repository behind a server that takes only the header `wanted`. Each of `answers` is one helper's. */
async function setUp(wanted, answers, challenges = ['Basic realm="git"']) {
  const sent = [];
  const server = createServer(({ headers: { authorization } }, response) => {
    if (authorization) sent.push(authorization);
    if (authorization === wanted) {
      response.writeHead(200, { "content-type": "application/x-git-upload-pack-advertisement" }).end("0000");
    } else {
      response.writeHead(401, { "www-authenticate": challenges, "content-type": "text/plain" });
      response.end(`not welcome: ${authorization}\n`);
    }
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => void server.close());
  const host = `127.0.0.1:${server.address().port}`;
  const repo = scratchRepo();
  repo.env.GIT_TERMINAL_PROMPT = "0";
  for (const [place, answer] of answers.entries()) {
    repo.write({ [`../answer${place}`]: `${answer.join("\n")}\n` });
    repo.git("config", "--add", "credential.helper", `!f() { cat >../$1${place}; cat ../answer${place}; }; f`);
  }
  const fetch = (login = "", env = {}) =>
    tryReel(repo, ["fetch", `http://${login}${host}/r`, "refs/heads/*:refs/remotes/r/*"], { env });
  /** What a helper was told, without the lines that name the server. */
  const told = (action, place = 0) =>
    repo.read(`../${action}${place}`)?.replace(`protocol=http\nhost=${host}\n`, "").trim().split("\n");
  return { repo, sent, fetch, told };
}

test("the refresh token and the expiry go back to the helper", async () => {
  const login = ["username=ann", "password=good", "oauth_refresh_token=again", FAR_OFF];
  const { fetch, told } = await setUp(basic("ann:good"), [login], ['Bearer realm="a"', 'Basic realm="b"']);
  expect(await fetch()).toMatchObject({ code: 0 });
  expect(told("get")).toEqual(["capability[]=authtype", 'wwwauth[]=Bearer realm="a"', 'wwwauth[]=Basic realm="b"']);
  expect(told("store")).toEqual(login);
});

test("an expired password is never sent, and the next helper gets the refresh token", async () => {
  const { sent, fetch, told } = await setUp(basic("ann:new"), [
    ["username=ann", "password=old", "oauth_refresh_token=again", "password_expiry_utc=1000"],
    ["password=new"],
  ]);
  expect(await fetch()).toMatchObject({ code: 0 });
  expect(sent).toEqual([basic("ann:new")]);
  expect(told("get", 1).slice(1, -1)).toEqual(["username=ann", "oauth_refresh_token=again"]);
  expect(told("store")).toEqual(["username=ann", "password=new", "oauth_refresh_token=again"]);
});

const BEARER = ["capability[]=authtype", "authtype=Bearer", "credential=t0ken", "ephemeral=1"];

test("a helper that knows authtype supplies the whole header", async () => {
  const { fetch, told } = await setUp("Bearer t0ken", [BEARER, ["username=unasked"]], ["Bearer"]);
  expect(await fetch()).toMatchObject({ code: 0 });
  expect(told("get", 1)).toBeUndefined();
  expect(told("store")).toEqual(BEARER);
});

test("a refused token is erased, and is not shown", async () => {
  const { fetch, told } = await setUp("Bearer other", [BEARER], ["Bearer"]);
  expect(await fetch()).toMatchObject({ code: 128, stderr: expect.stringContaining("not welcome: Bearer ***") });
  expect(told("erase")).toEqual([...BEARER, "wwwauth[]=Bearer"]);
});

test.each([
  ["without the capability", BEARER.slice(1), /login method 'Bearer'/],
  ["past its expiry", [...BEARER, "password_expiry_utc=1000"], /login method 'Bearer'/],
  ["that is a password, where Basic is not offered,", ["username=ann", "password=x"], /login method 'Bearer'/],
  ["with a control character", [...BEARER, "credential=a\x01b"], /control character/],
])("a credential %s is not sent", async (_name, answer, message) => {
  const { sent, fetch } = await setUp("Bearer t0ken", [answer], ["Bearer"]);
  expect(await fetch()).toMatchObject({ code: 128, stderr: expect.stringMatching(message) });
  expect(sent).toEqual([]);
});

test("credential.interactive=false forbids askpass too", async () => {
  const { repo, fetch } = await setUp(basic("x:x"), []);
  repo.sh("printf '#!/bin/sh\\necho x\\n' >../ask; chmod +x ../ask");
  const env = { GIT_ASKPASS: `${repo.home}/ask` };
  expect(await fetch("", env)).toMatchObject({ code: 0 });
  repo.git("config", "credential.interactive", "false");
  expect(await fetch("", env)).toMatchObject({ code: 128, stderr: expect.stringContaining("credential.interactive") });
});

test("a URL may hold a password with no name, unless transfer.credentialsInUrl forbids it", async () => {
  const { repo, sent, fetch, told } = await setUp(basic(":t0ken"), [["username=ann", "password=other"]]);
  expect(await fetch(":t0ken@")).toMatchObject({ code: 0 });
  expect(told("get")).toBeUndefined();
  for (const [policy, code] of [
    ["warn", 0],
    ["die", 128],
  ]) {
    repo.git("config", "transfer.credentialsInUrl", policy);
    const result = await fetch(":t0ken@");
    expect(result).toMatchObject({ code, stderr: expect.stringContaining("transfer.credentialsInUrl") });
    expect(result.stderr).not.toContain("t0ken");
  }
  expect(sent).toEqual([basic(":t0ken"), basic(":t0ken")]);
});
