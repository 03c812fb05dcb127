// Git's smart HTTP: one GET for the greeting, then a POST for each request.
import type { IncomingMessage } from "node:http";
import { pipeline } from "node:stream";
import { createGunzip, gzipSync } from "node:zlib";
import { type ByteString, splitLines, toBuffer } from "../../bytes.js";
import { ReelError, unsupported } from "../../errors.js";
import { badUrl, checkProtocol, type HttpAddress } from "../address.js";
import type { Connection, RequestOptions, Service } from "../connection.js";
import type { TransportContext } from "../types.js";
import { FLUSH, oneLine, PacketReader, protocolError } from "../wire/packets.js";
import { type Body, Endpoint, type Headers } from "./endpoint.js";
import { parseUrl } from "./url-settings.js";

const MAX_REDIRECTS = 20;
const MAX_DISCARDED_SIZE = 16384;
const SMALLEST_GZIPPED = 1024;
const DEFAULT_POST_BUFFER = 2 ** 20;

function mediaType(response: IncomingMessage): string {
  return (response.headers["content-type"] ?? "").replace(/ *;.*/, "").toLowerCase();
}

function versionHeader(version: number | undefined): Headers {
  return version === 2 ? { "git-protocol": "version=2" } : {};
}

/** Reads a short body to its end, which frees the connection for the next request. A long one is cut off. */
async function readBriefly(body: AsyncIterable<Buffer>): Promise<ByteString> {
  let text = "";
  try {
    for await (const chunk of body) {
      text += chunk.toString("latin1");
      if (text.length > MAX_DISCARDED_SIZE) break;
    }
  } catch (error) {
    if (!(error instanceof ReelError) || error.code === "aborted") throw error;
  }
  return text;
}

/** One buffer if it all fits in `limit`, since some servers take no body of unknown length; otherwise a stream. */
async function gather(first: Buffer, rest: AsyncIterable<Buffer>, limit: number): Promise<NonNullable<Body>> {
  const chunks = rest[Symbol.asyncIterator]();
  const held = [first];
  for (let size = first.length; size <= limit; ) {
    const next = await chunks.next();
    if (next.done) return Buffer.concat(held);
    held.push(next.value);
    size += next.value.length;
  }
  return (async function* (): AsyncGenerator<Buffer> {
    yield* held.splice(0);
    yield* { [Symbol.asyncIterator]: () => chunks };
  })();
}

class HttpClient {
  private endpoint: Endpoint;
  /** The repository's URL, with a final slash and no login. */
  private base: string;
  private last: { response: IncomingMessage; reader: PacketReader } | undefined;

  constructor(
    url: URL,
    private readonly service: Service,
    private readonly context: TransportContext,
  ) {
    this.endpoint = new Endpoint(url, context);
    this.base = url.origin + url.pathname.replace(/\/*$/, "/");
  }

  async greet(version: 0 | 2): Promise<PacketReader> {
    const response = await this.exchange(`info/refs?service=${this.service}`, versionHeader(version), undefined);
    const reader = this.readerOf(response);
    if (mediaType(response) === `application/x-${this.service}-advertisement`) return reader;
    if (mediaType(response) === "text/html") throw protocolError(`'${this.base}' is a web page, not a Git repository`);
    throw unsupported(`the dumb HTTP protocol, which '${this.base}' speaks,`);
  }

  async request(text: ByteString, { pack, version }: RequestOptions = {}): Promise<PacketReader> {
    const { service } = this;
    const headers: Headers = {
      "content-type": `application/x-${service}-request`,
      accept: `application/x-${service}-result`,
      ...versionHeader(version),
    };
    let body: Body = toBuffer(text);
    if (pack) {
      body = await gather(body, pack, this.endpoint.settings.getInteger("http.postBuffer") ?? DEFAULT_POST_BUFFER);
      // A stream cannot be sent twice, so an empty request settles the login first.
      if (!Buffer.isBuffer(body)) this.readerOf(await this.exchange(service, headers, toBuffer(FLUSH)));
    } else if (service === "git-upload-pack" && text.length > SMALLEST_GZIPPED) {
      body = gzipSync(body);
      headers["content-encoding"] = "gzip";
    }
    const response = await this.exchange(service, headers, body);
    const reader = this.readerOf(response);
    if (mediaType(response) === headers.accept) return reader;
    throw protocolError(`the server answered with '${mediaType(response)}'`);
  }

  async close(): Promise<void> {
    this.last?.response.destroy();
    this.endpoint.close();
  }

  private readerOf(response: IncomingMessage): PacketReader {
    // An error that comes before the first read is thrown by that read.
    response.on("error", () => {});
    this.last = { response, reader: new PacketReader(this.bodyOf(response)) };
    return this.last.reader;
  }

  private async *bodyOf(response: IncomingMessage): AsyncGenerator<Buffer> {
    const isGzipped = /^(?:x-)?gzip$/i.test(response.headers["content-encoding"] ?? "");
    try {
      yield* isGzipped ? pipeline(response, createGunzip({ chunkSize: 65536 }), () => {}) : response;
    } catch (error) {
      throw this.endpoint.failure(error);
    }
  }

  /** Asks for `path` below the repository, logging in and following redirects, until there is a reply to read. */
  private async exchange(path: string, headers: Headers, body: Body): Promise<IncomingMessage> {
    if (this.last) await readBriefly(this.last.reader.rest());
    this.last?.response.destroy();
    const canRepeat = !body || Buffer.isBuffer(body);
    for (let redirects = 0; ; ) {
      const { endpoint } = this;
      const response = await endpoint.send(new URL(this.base + path), headers, body);
      const { statusCode: status = 0, headers: answer } = response;
      if (status === 200) {
        response.on("error", () => {});
        await endpoint.login.approve();
        return response;
      }
      const text = await readBriefly(this.bodyOf(response));
      const challenges = response.headersDistinct["www-authenticate"] ?? [];
      const policy = endpoint.settings.getBooleanOr("http.followRedirects", "initial") ?? "initial";
      const mayFollow = canRepeat && (policy === true || (policy === "initial" && !body));
      if ([301, 302, 303, 307, 308].includes(status) && answer.location !== undefined && mayFollow) {
        if (++redirects > MAX_REDIRECTS) throw endpoint.inaccessible("too many redirects");
        this.redirect(answer.location, path);
      } else if (status !== 401 || !canRepeat || !(await endpoint.login.tryNext(challenges))) {
        const said = mediaType(response) === "text/plain" ? splitLines(endpoint.login.redact(text)) : [];
        for (const line of said) this.context.onMessage?.(`${oneLine(line)}\n`);
        throw this.refusal(status);
      }
    }
  }

  private refusal(status: number): ReelError {
    if (status === 401) return new ReelError("login-refused", `Authentication failed for '${this.base}'`);
    if (status === 403) return new ReelError("login-refused", `access to '${this.base}' is forbidden (HTTP 403)`);
    if (status === 404) return new ReelError("not-found", `repository '${this.base}' not found`);
    if (status === 407) return new ReelError("login-refused", "the proxy refused the login (HTTP 407)");
    return this.endpoint.inaccessible(`the server answered with HTTP ${status}`);
  }

  private redirect(location: ByteString, path: string): void {
    const { context, endpoint } = this;
    const url = parseUrl(location, new URL(this.base + path));
    const target = url && /^https?:$/.test(url.protocol) ? url.origin + url.pathname + url.search : "";
    if (!url || !target.endsWith(`/${path}`)) throw endpoint.inaccessible("a redirect leads to no Git repository");
    const variables = { ...context.environment.variables, GIT_PROTOCOL_FROM_USER: "false" };
    checkProtocol(url.protocol.slice(0, -1), { ...context, environment: { ...context.environment, variables } });
    this.base = target.slice(0, -path.length);
    context.environment.warn(`redirecting to ${endpoint.login.redact(this.base)}`);
    if (url.origin === endpoint.url.origin) return;
    endpoint.close();
    this.endpoint = new Endpoint(new URL(this.base), context, true);
  }
}

export async function connectHttp(
  address: HttpAddress,
  service: Service,
  version: 0 | 2,
  context: TransportContext,
): Promise<Connection> {
  // The parser would drop line breaks, and read a backslash as a slash: the host would not be the one shown.
  const url = /[\x00-\x1f\\]/.test(address.url) ? undefined : parseUrl(address.url);
  if (!url || url.search || url.hash) throw badUrl(address.url, "it is not the address of a repository");
  checkProtocol(url.protocol.slice(0, -1), context);
  const client = new HttpClient(url, service, context);
  try {
    const greeting = await client.greet(version);
    return { isStateless: true, greeting, request: client.request.bind(client), close: () => client.close() };
  } catch (error) {
    await client.close();
    throw error;
  }
}
