import * as fs from "node:fs";
import { expect, test } from "vitest";
import { loadConfig } from "../../src/git/config/load.js";
import { parseAddress } from "../../src/transport/address.js";
import { openFetchSource, openPushTarget } from "../../src/transport/connect.js";
import { projectionsOf, reel, tryReel } from "../support/reel.js";
import { numberedLines } from "../support/scratch.js";
import { httpServer, sshServer } from "../support/servers.js";
import { client, expectSound, team } from "./team.js";

async function expectFailure(repo, args, message, options) {
  const before = projectionsOf(repo);
  const { code, stderr } = await tryReel(repo, args, options);
  expect(stderr).toMatch(message);
  expect(code).not.toBe(0);
  expect(projectionsOf(repo)).toEqual(before);
}

/** A clone by reel, after which the remote gains a commit. */
async function behind(serve) {
  const { author, origin, home } = team();
  const server = await serve(home);
  const ours = client(server);
  await reel(ours, "clone", `${server.url}/origin.git`, ".");
  author.commit("third", { more: numberedLines(2000, "more") });
  author.git("push", "-q", "../origin.git", "main");
  return { author, origin, server, ours };
}

test.each([false, true])("a cut or damaged pack moves and leaves nothing (version 0: %s)", async (onlyVersion0) => {
  const { origin, server, ours } = await behind((home) => httpServer(home, { onlyVersion0 }));
  const packs = () => fs.readdirSync(ours.path(".git/objects/pack"));
  const before = packs();
  for (const [fault, message] of Object.entries({ cut: /hung up/, truncate: /hung up/, corrupt: /pack/ })) {
    server.configure({ fault });
    await expectFailure(ours, ["pull"], message);
    expect(packs()).toEqual(before);
    const fresh = client(server);
    expect((await tryReel(fresh, ["clone", `${server.url}/origin.git`, "copy"])).code).toBe(128);
    expect(fs.readdirSync(fresh.root)).toEqual([]);
  }
  server.configure({ fault: undefined });
  await reel(ours, "pull");
  expect(ours.git("rev-parse", "HEAD")).toBe(origin.git("rev-parse", "HEAD"));
  expectSound(ours);
});

test("a hook's refusal is shown, and an atomic push then moves nothing", async () => {
  const { origin, ours } = await behind(httpServer);
  origin.write({
    "hooks/update": '#!/bin/sh\n[ "$1" != refs/heads/bad ] || { printf "no\\033[2J way\\n"; exit 1; }\n',
  });
  origin.sh("chmod +x hooks/update");
  const push = ["origin", "main:good", "main:bad"];
  await expectFailure(ours, ["push", "--atomic", ...push], /remote: no\?\[2J way.*hook declined/s);
  expect(origin.git("branch", "--format=%(refname:short)")).toBe("main");
  expect((await tryReel(ours, ["push", ...push])).code).toBe(1);
  expect(origin.git("branch", "--format=%(refname:short)")).toBe("good\nmain");
  origin.git("config", "receive.advertiseAtomic", "false");
  await expectFailure(ours, ["push", "--atomic", "origin", "main:other"], /'atomic' on the receiving end/);
});

test("servers that reel cannot use are refused by name", async () => {
  const { author, server, ours } = await behind(httpServer);
  author.git("init", "-q", "--bare", "--object-format=sha256", "../sha256.git");
  author.sh("cd ../sha256.git && git tag t $(git mktree </dev/null)");
  for (const version of [0, 2]) {
    await expectFailure(ours, ["-c", `protocol.version=${version}`, "fetch", `${server.url}/sha256.git`], /SHA-256/);
  }
  await expectFailure(ours, ["fetch", `${server.url}/absent.git`], /repository '.*absent.git\/' not found/);
  await expectFailure(ours, ["-c", "protocol.http.allow=never", "fetch"], /transport 'http' not allowed/);
  const smart = { "content-type": "application/x-git-upload-pack-advertisement" };
  for (const [headers, body, message] of [
    [{ "content-type": "text/plain" }, `${"1".repeat(40)}\trefs/heads/main\n`, /dumb HTTP/],
    [{ "content-type": "text/html" }, "<p>Sign in", /web page/],
    [smart, "0013ERR on holiday\n", /remote error: on holiday/],
    [smart, "oops", /bad line length/],
    [smart, "", /hung up/],
  ]) {
    server.configure({ reply: { headers, body } });
    await expectFailure(ours, ["fetch"], message);
  }
});

test("ssh's failures are told apart", async (context) => {
  const { server, ours } = await behind((home) => sshServer(context, home));
  await expectFailure(ours, ["fetch", `${server.url}/absent.git`], /could not read from the repository/);
  ours.write({ "../cut": `exec ${server.env.GIT_SSH_COMMAND} "$@" > >(dd bs=1 count=1500 status=none)` });
  const env = { GIT_SSH_VARIANT: "ssh", GIT_SSH_COMMAND: `exec bash ${ours.home}/cut` };
  await expectFailure(ours, ["fetch"], /hung up/, { env });
  server.revokeKey();
  await expectFailure(ours, ["fetch"], /Permission denied.*could not connect or log in/s);
});

for (const [name, serve] of Object.entries({ HTTP: (_, home) => httpServer(home), SSH: sshServer })) {
  test(`over ${name}, push options arrive, and a pack that fails midway moves nothing`, async (context) => {
    const { origin, home } = team();
    origin.write({ "hooks/pre-receive": '#!/bin/sh\necho "got $GIT_PUSH_OPTION_0"\n' });
    origin.sh("chmod +x hooks/pre-receive; git config receive.advertisePushOptions true");
    const server = await serve(context, home);
    const environment = { ...client(server).environment(), settings: ["http.postBuffer=1"] };
    const messages = [];
    const surroundings = { environment, config: loadConfig(environment), onMessage: (line) => messages.push(line) };
    const update = { name: "refs/heads/new", from: "0".repeat(40), to: origin.git("rev-parse", "main") };
    const emptyPack = Buffer.from(origin.tryGit(["pack-objects", "--stdout"], { input: "" }).stdout, "latin1");
    async function push(failure) {
      async function* pack() {
        yield emptyPack.subarray(0, 20);
        if (failure) throw failure;
        yield emptyPack.subarray(20);
      }
      const target = await openPushTarget(parseAddress(`${server.url}/origin.git`), surroundings);
      return target.push([update], { atomic: false, pushOptions: ["a b"], pack }).finally(() => target.close());
    }
    await expect(push(new Error("unreadable"))).rejects.toThrow("unreadable");
    expect(origin.git("branch", "--list", "new")).toBe("");
    expect(await push()).toEqual(new Map([[update.name, undefined]]));
    expect(messages).toContain("got a b\n");
  });
}

test("waiting for a silent remote ends on request", async () => {
  const server = await httpServer("", { fault: "stall" });
  const environment = client(server, { GIT_SSH_COMMAND: "exec sleep 60 #", GIT_SSH_VARIANT: "ssh" }).environment();
  for (const url of [`${server.url}/origin.git`, "127.0.0.1:origin.git"]) {
    const context = { environment, config: loadConfig(environment), monitor: { signal: AbortSignal.timeout(100) } };
    await expect(openFetchSource(parseAddress(url), context)).rejects.toMatchObject({ code: "aborted" });
  }
});
