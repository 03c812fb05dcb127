// A Git server in a process of its own: `git http-backend` behind HTTP or HTTPS, or a proxy for loopback.
// Reads its behaviour from DIRECTORY/options.json for each request, and lists requests in DIRECTORY/requests.
import { spawn } from "node:child_process";
import * as fs from "node:fs";
import * as http from "node:http";
import * as https from "node:https";
import { connect } from "node:net";
import { gzipSync } from "node:zlib";

const directory = process.argv[2];
const readOptions = () => JSON.parse(fs.readFileSync(`${directory}/options.json`, "utf8"));
const isLoggedIn = (header, login) => !login || header === `Basic ${Buffer.from(login).toString("base64")}`;

function record({ method, url, headers, socket }, extra) {
  const entry = { method, url, headers, clientPort: socket.remotePort, ...extra };
  fs.appendFileSync(`${directory}/requests`, `${JSON.stringify(entry)}\n`);
}

function runBackend(request, input, options) {
  const [path, query = ""] = request.url.split("?");
  const env = {
    ...options.env,
    GIT_PROJECT_ROOT: options.root,
    GIT_HTTP_EXPORT_ALL: "1",
    REMOTE_USER: "tester",
    REQUEST_METHOD: request.method,
    PATH_INFO: decodeURIComponent(path),
    QUERY_STRING: query,
    CONTENT_TYPE: request.headers["content-type"],
    HTTP_CONTENT_ENCODING: request.headers["content-encoding"],
    GIT_PROTOCOL: options.onlyVersion0 ? undefined : request.headers["git-protocol"],
  };
  const backend = spawn("git", ["http-backend"], { env, stdio: ["pipe", "pipe", "ignore"] });
  backend.stdin.on("error", () => {}).end(input);
  return backend.stdout.toArray().then(Buffer.concat);
}

async function serveGit(request, response, options) {
  const input = Buffer.concat(await request.toArray());
  const answer = (status, headers, body) => {
    record(request, { status, received: input.length, sent: body.length });
    response.writeHead(status, headers).end(body);
  };
  if (options.redirect && request.url.startsWith("/moved/")) {
    return answer(302, { location: options.redirect + request.url.slice("/moved".length) }, "");
  }
  if (!isLoggedIn(request.headers.authorization, options.login)) {
    const headers = { "www-authenticate": 'Basic realm="git"', "content-type": "text/plain" };
    return answer(401, headers, `not welcome: ${request.headers.authorization}\n`);
  }
  if (options.reply) return answer(200, options.reply.headers, options.reply.body);
  if (options.fault === "stall") return record(request);
  const output = await runBackend(request, input, options);
  const end = output.indexOf("\r\n\r\n");
  const fields = output.toString("latin1", 0, end).split("\r\n");
  const { Status = "200", ...headers } = Object.fromEntries(fields.map((line) => line.split(": ")));
  let body = output.subarray(end + 4);
  const packAt = body.indexOf("PACK");
  const middle = (packAt + body.length) >> 1;
  if (packAt >= 0 && options.fault === "cut") {
    return response.writeHead(200, headers).write(body.subarray(0, middle), () => response.destroy());
  }
  if (packAt >= 0 && options.fault === "truncate") body = body.subarray(0, middle);
  if (packAt >= 0 && options.fault === "corrupt") body[middle] ^= 0xff;
  const encoding = options.gzip ? { "content-encoding": "gzip" } : {};
  answer(Number.parseInt(Status, 10), { ...headers, ...encoding }, options.gzip ? gzipSync(body) : body);
}

/** The status with which the proxy refuses a request, if it does. */
function proxyRefusal(request, target) {
  record(request);
  if (target.hostname !== "127.0.0.1") return 403;
  return isLoggedIn(request.headers["proxy-authorization"], readOptions().login) ? undefined : 407;
}

function relay(request, response) {
  const refusal = proxyRefusal(request, new URL(request.url));
  if (refusal) return response.writeHead(refusal).end();
  const { "proxy-authorization": _, ...headers } = request.headers;
  const pass = (reply) => reply.pipe(response.writeHead(reply.statusCode, reply.headers));
  request.pipe(http.request(request.url, { method: request.method, headers }, pass));
}

function tunnel(request, socket) {
  const target = new URL(`http://${request.url}`);
  const refusal = proxyRefusal(request, target);
  socket.on("error", () => {});
  if (refusal) return socket.end(`HTTP/1.1 ${refusal} Refused\r\ncontent-length: 0\r\n\r\n`);
  socket.write("HTTP/1.1 200 OK\r\n\r\n");
  const upstream = connect(target.port, target.hostname).on("error", () => socket.destroy());
  socket.pipe(upstream).pipe(socket);
}

const { tls, isProxy, needsClientCertificate = false } = readOptions();
const handle = isProxy
  ? relay
  : (request, response) => serveGit(request, response, readOptions()).catch(() => response.destroy());
const [cert, key] = tls ? ["cert.pem", "key.pem"].map((name) => fs.readFileSync(`${directory}/${name}`)) : [];
const server = tls
  ? https.createServer({ cert, key, ca: cert, requestCert: needsClientCertificate }, handle)
  : http.createServer(handle);
if (isProxy) server.on("connect", tunnel);
server.listen(0, "127.0.0.1", () => console.log(server.address().port));
process.stdin.on("end", () => process.exit()).resume();
