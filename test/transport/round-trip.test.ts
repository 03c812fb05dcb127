import { randomBytes } from "node:crypto";
import { describe, expect, test } from "vitest";
import { reel, tryReel } from "../support/reel.js";
import { numberedLines } from "../support/scratch.js";
import { httpServer, sshServer } from "../support/servers.js";
import { client, expectSound, grow, team } from "./team.js";

const SERVERS = {
  HTTP: (_, home) => httpServer(home),
  "HTTPS with gzip": (_, home) => httpServer(home, { tls: true, gzip: true }),
  "HTTP, version 0": (_, home) => httpServer(home, { onlyVersion0: true }),
  SSH: (context, home) => sshServer(context, home),
  "SSH, version 0": (context, home) => sshServer(context, home, { onlyVersion0: true }),
};
const refsOf = (repo) =>
  repo.git("for-each-ref", "--format=%(refname) %(objectname) %(symref)", "refs/remotes", "refs/tags");

describe.each(Object.keys(SERVERS))("over %s", (name) => {
  test("git and reel each clone, fetch and push what the other wrote", async (context) => {
    const { origin, home } = team();
    const server = await SERVERS[name](context, home);
    const url = `${server.url}/origin.git`;
    const [ours, theirs, late] = [client(server), client(server), client(server)];
    await reel(ours, "clone", url, ".");
    theirs.git("clone", "-q", url, ".");
    expect(refsOf(ours)).toBe(refsOf(theirs));

    // The noise makes the pack larger than http.postBuffer and any pipe.
    ours.write({ big: numberedLines(3001), noise: randomBytes(1_200_000).toString("latin1") });
    await reel(ours, "add", ".");
    await reel(ours, "commit", "-m", "by reel");
    await reel(ours, "push", "--atomic", "origin", "main", "main:topic");
    theirs.git("pull", "-q");
    expect(theirs.read("noise") === ours.read("noise")).toBe(true);

    const tip = theirs.commit("by git", { big: numberedLines(3002) });
    theirs.git("tag", "-a", "-m", "two", "v2");
    theirs.git("push", "-q", "--tags", "origin", "main");
    await reel(ours, "pull");
    expect(refsOf(ours)).toBe(refsOf(theirs));
    expect(ours.read("big")).toBe(numberedLines(3002));

    await reel(ours, "push", "--delete", "origin", "topic");
    expect(origin.git("branch", "--format=%(refname:short)")).toBe("main");
    late.git("clone", "-q", url, ".");
    expect(late.git("rev-parse", "HEAD")).toBe(tip);
    expectSound(ours, origin, late);
    await reel(ours, "replay");
  });

  test("a shallow clone deepens, and negotiates past commits of its own", async (context) => {
    const { origin, home } = team();
    grow(origin, "main", 10, 1700000100);
    const server = await SERVERS[name](context, home);
    const ours = client(server);
    const depth = () => ours.git("rev-list", "--count", "origin/main");
    await reel(ours, "clone", "--depth", "2", `${server.url}/origin.git`, ".");
    expect(depth()).toBe("2");
    grow(ours, "main", 60, 1700001000);
    grow(origin, "main", 1, 1700002000);
    await reel(ours, "fetch", "--depth", "5");
    expect(depth()).toBe("5");
    expect(ours.read(".git/shallow")).toBe(`${origin.git("rev-parse", "main~4")}\n`);
    grow(origin, "main", 1, 1700003000);
    await reel(ours, "fetch");
    expect(depth()).toBe("6");
    expectSound(ours);
  });
});

test.each([false, true])("only what is missing travels, on one connection (version 0: %s)", async (onlyVersion0) => {
  const { origin, home } = team();
  grow(origin, "main", 200, 1700000100);
  const server = await httpServer(home, { onlyVersion0 });
  const ours = client(server);
  await reel(ours, "clone", `${server.url}/origin.git`, ".");
  grow(ours, "main", 100, 1700001000);
  grow(origin, "main", 1, 1700002000);
  server.takeRequests();

  expect((await tryReel(ours, ["fetch"], { isTerminal: true })).stderr).toContain("Total 3 ");
  const requests = server.takeRequests();
  expect(requests.length).toBeLessThanOrEqual(6);
  expect(new Set(requests.map(({ clientPort }) => clientPort)).size).toBe(1);

  await reel(ours, "push", "origin", "main~99:refs/heads/topic");
  expect(server.takeRequests().at(-1).received).toBeLessThan(700);
  expectSound(ours, origin);
});

test("an empty repository is cloned with its branch's name, and takes a first push", async () => {
  const { author, home } = team();
  author.git("init", "-q", "--bare", "-b", "trunk", "../empty.git");
  const server = await httpServer(home);
  const ours = client(server);
  await reel(ours, "clone", `${server.url}/empty.git`, ".");
  const tip = ours.commit("first", { f: "one\n" });
  await reel(ours, "push", "origin", "trunk");
  expect(author.git("-C", "../empty.git", "rev-parse", "HEAD")).toBe(tip);
});

test("a clone of a shallow repository ends where that does", async () => {
  const { author, home } = team();
  author.git("clone", "-q", "--bare", "--depth=1", `file://${home}/origin.git`, "../shallow.git");
  for (const onlyVersion0 of [false, true]) {
    const server = await httpServer(home, { onlyVersion0 });
    const ours = client(server);
    await reel(ours, "clone", `${server.url}/shallow.git`, ".");
    expect(ours.read(".git/shallow")).toBe(author.read("../shallow.git/shallow"));
    expectSound(ours);
  }
});

test("a path with quotes and shell syntax reaches the server as a path", async (context) => {
  const { author, home } = team();
  const name = "it's $(touch ran); café!.git";
  author.git("clone", "-q", "--bare", ".", `../${name}`);
  const server = await sshServer(context, home);
  const ours = client(server);
  await reel(ours, "clone", `[127.0.0.1:${server.port}]:${home}/${name}`, ".");
  expect(ours.git("rev-parse", "HEAD")).toBe(author.git("rev-parse", "HEAD"));
});
