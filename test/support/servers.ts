// Real servers on loopback that last for one test. Each has its own process, since tests call git synchronously.
import { spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { createServer } from "node:net";
import { userInfo } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";
import { Scratch } from "./scratch.js";

const HTTP_SERVER = fileURLToPath(new URL("http-server.mjs", import.meta.url));
const SSHD = "/usr/sbin/sshd";

/** Starts a server, and returns the first output on `stream` that matches `ready`. */
function start(program, args, stream, ready) {
  const child = spawn(program, args);
  onTestFinished(() => void child.kill());
  return new Promise((resolve, reject) => {
    let output = "";
    child[stream].on("data", (data) => {
      output += data;
      if (ready.test(output)) resolve(output);
    });
    child.on("error", reject).on("exit", () => reject(new Error(`${program} ended: ${output}`)));
  });
}

/**
 * Serves the repositories below the directory `root`. `env` is what a client needs; `configure` changes options.
 *
 * - `tls`, `needsClientCertificate`: HTTPS, with one self-signed certificate for both sides
 * - `login`: the "user:password" to demand
 * - `onlyVersion0`, `gzip`
 * - `fault`: "cut", "truncate" or "corrupt" a reply that holds a pack, or "stall" on any request
 * - `redirect`: the URL to which /moved leads
 * - `reply`: `{ headers, body }` to give in place of git's answer
 */
export async function httpServer(root, options = {}) {
  const place = new Scratch();
  const settings = { root, env: place.env };
  const configure = (changes) => place.write({ "options.json": JSON.stringify(Object.assign(settings, changes)) });
  configure(options);
  if (options.tls) {
    place.sh(`openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN=reel-test \
      -addext subjectAltName=IP:127.0.0.1 -keyout key.pem -out cert.pem`);
  }
  const port = Number(await start(process.execPath, [HTTP_SERVER, place.root], "stdout", /\n/));
  const [certificate, key] = [join(place.root, "cert.pem"), join(place.root, "key.pem")];
  return {
    url: `${options.tls ? "https" : "http"}://127.0.0.1:${port}`,
    env: { GIT_TERMINAL_PROMPT: "0", ...(options.tls && { GIT_SSL_CAINFO: certificate }) },
    certificate,
    key,
    configure,
    /** The requests since the last call. */
    takeRequests() {
      const lines = (place.read("requests") ?? "").split("\n").filter(Boolean);
      place.write({ requests: "" });
      return lines.map((line) => JSON.parse(line));
    },
  };
}

/** An HTTP proxy that reaches only 127.0.0.1. */
export function proxyServer(options = {}) {
  return httpServer("", { ...options, isProxy: true });
}

async function freePort() {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address();
  await once(probe.close(), "close");
  return port;
}

/** Serves the repositories below `root` through sshd, or skips the test whose `context` is given. */
export async function sshServer(context, root, { onlyVersion0 = false } = {}) {
  if (!fs.existsSync(SSHD)) context.skip(`${SSHD} is absent: install openssh-server to test the SSH transport`);
  const { uid, username } = userInfo();
  // Run by root, sshd needs this directory, which its service would have made.
  if (uid === 0) fs.mkdirSync("/run/sshd", { recursive: true });
  const place = new Scratch();
  const at = (name) => join(place.root, name);
  place.sh("for key in host user; do ssh-keygen -qN '' -t ed25519 -f $key; done");
  const port = await freePort();
  place.write({
    known_hosts: `[127.0.0.1]:${port} ${place.read("host.pub")}`,
    sshd_config: `ListenAddress 127.0.0.1:${port}
      HostKey ${at("host")}
      AuthorizedKeysFile ${at("user.pub")}
      AuthenticationMethods publickey
      PidFile none
      StrictModes no
      PermitUserRC no
      SetEnv HOME=${place.home} GIT_CONFIG_NOSYSTEM=1
      ${onlyVersion0 ? "" : "AcceptEnv GIT_PROTOCOL"}\n`,
    ssh_config: `IdentityFile ${at("user")}
      IdentitiesOnly yes
      IdentityAgent none
      UserKnownHostsFile ${at("known_hosts")}
      KexAlgorithms curve25519-sha256
      BatchMode yes\n`,
  });
  await start(SSHD, ["-D", "-e", "-f", at("sshd_config")], "stderr", /Server listening/);
  return {
    url: `ssh://${username}@127.0.0.1:${port}${root}`,
    env: { GIT_SSH_COMMAND: `ssh -F ${at("ssh_config")}` },
    port,
    revokeKey: () => place.write({ "user.pub": "" }),
  };
}
