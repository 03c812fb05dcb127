// One repository's URL with all that is needed to reach it. A redirect to another origin starts a new one.
import * as http from "node:http";
import { type ByteString, fromText, lowerAscii, trim } from "../../bytes.js";
import { ReelError, systemCode } from "../../errors.js";
import type { Config } from "../../git/config/config.js";
import { throwIfStopped } from "../../progress.js";
import { percentDecode } from "../address.js";
import { upload } from "../fetch/upload.js";
import type { TransportContext } from "../types.js";
import { cut } from "../wire/advertisement.js";
import { hungUp, oneLine } from "../wire/packets.js";
import { basicAuthorization, Login } from "./credentials.js";
import { bareHost, proxyFor } from "./proxy.js";
import { settingsFor } from "./url-settings.js";

export type Body = Buffer | AsyncIterable<Buffer> | undefined;
export type Headers = Record<string, string | string[]>;

interface Route {
  readonly agent: http.Agent;
  readonly start: (url: URL, options: http.RequestOptions) => http.ClientRequest;
}

function extraHeaders(settings: Config): Headers {
  const lines = settings.getAll("http.extraHeader");
  const headers = new Map<string, string[]>();
  for (const line of lines.slice(lines.lastIndexOf("") + 1)) {
    if (!/^[\w!#$%&'*+.^`|~-]+:[\t\x20-\x7e\x80-\xff]*$/.test(line)) {
      throw new ReelError("bad-config", "a value of http.extraHeader is not of the form 'Name: value'");
    }
    const [name, value] = cut(line, ":");
    headers.set(lowerAscii(name), [...(headers.get(lowerAscii(name)) ?? []), trim(value)]);
  }
  return Object.fromEntries([...headers].map(([name, values]) => [name, values.length > 1 ? values : values.join()]));
}

async function routeTo(target: URL, settings: Config, context: TransportContext): Promise<Route> {
  const { environment, monitor } = context;
  const proxy = proxyFor(target, settings, context);
  const proxyHeaders = proxy?.username
    ? { "proxy-authorization": basicAuthorization(percentDecode(proxy.username), percentDecode(proxy.password)) }
    : {};
  const isSecure = target.protocol === "https:" || proxy?.protocol === "https:";
  const client = isSecure ? await import("node:https") : http;
  const isTunnelled = proxy !== undefined && target.protocol === "https:";
  const agent = isTunnelled
    ? new (await import("https-proxy-agent")).HttpsProxyAgent(proxy.origin, {
        keepAlive: true,
        headers: proxyHeaders,
        signal: monitor?.signal,
      })
    : new client.Agent({ keepAlive: true });
  const relay = isTunnelled ? undefined : proxy;
  const tls = isSecure ? (await import("./tls.js")).tlsOptions(bareHost(relay ?? target), settings, environment) : {};
  const start = (url: URL, options: http.RequestOptions): http.ClientRequest =>
    client.request({
      ...options,
      ...tls,
      agent,
      host: bareHost(relay ?? url),
      port: (relay ?? url).port,
      path: (relay ? url.origin : "") + url.pathname + url.search,
      headers: { ...(relay && { host: url.host, ...proxyHeaders }), ...options.headers },
    });
  return { agent, start };
}

export class Endpoint {
  readonly settings: Config;
  readonly login: Login;
  private route: Route | undefined;

  /** Where a redirect led to another origin, only headers that are set for that URL by name are sent. */
  constructor(
    readonly url: URL,
    private readonly context: TransportContext,
    isForeign = false,
  ) {
    this.settings = settingsFor(context, "http", url, (name) => !isForeign || name !== "http.extraheader");
    this.login = new Login(url, context);
  }

  /** Makes one request to `url`, which must be of this origin. */
  async send(url: URL, headers: Headers, body: Body): Promise<http.IncomingMessage> {
    const { settings, context, login } = this;
    const { variables } = context.environment;
    this.route ??= await routeTo(this.url, settings, context);
    const userAgent = variables.GIT_HTTP_USER_AGENT ?? settings.get("http.userAgent") ?? "git/2 (reel)";
    const request = this.route.start(url, {
      method: body ? "POST" : "GET",
      signal: context.monitor?.signal,
      headers: {
        // Some hosts speak Git's protocol only to a name that begins this way.
        "user-agent": oneLine(userAgent),
        "accept-encoding": "gzip",
        pragma: "no-cache",
        ...extraHeaders(settings),
        ...(login.authorization && { authorization: login.authorization }),
        ...headers,
      },
    });
    const patience = Number(variables.GIT_HTTP_LOW_SPEED_TIME ?? settings.getInteger("http.lowSpeedTime"));
    return new Promise((resolve, reject) => {
      let response: http.IncomingMessage | undefined;
      if (patience > 0) {
        const stalled = (): Error => this.inaccessible(`the server was silent for ${patience} seconds`);
        request.setTimeout(patience * 1000, () => (response ?? request).destroy(stalled()));
      }
      request.on("response", (message) => {
        response = message;
        resolve(message);
      });
      request.on("error", (error) => {
        // The server closed an idle connection just as it was used again.
        const isStale = !response && request.reusedSocket && /^(?:ECONNRESET|EPIPE)$/.test(systemCode(error) ?? "");
        if (isStale && (!body || Buffer.isBuffer(body))) resolve(this.send(url, headers, body));
        else reject(this.failure(error));
      });
      if (!body || Buffer.isBuffer(body)) request.end(body);
      else upload(body, request, reject);
    });
  }

  inaccessible(reason: ByteString): ReelError {
    return new ReelError("connection-failed", `unable to access '${this.url.origin}${this.url.pathname}': ${reason}`);
  }

  /** What to throw for an error from the network. */
  failure(error: unknown): unknown {
    try {
      throwIfStopped(this.context.monitor);
    } catch (stopped) {
      return stopped;
    }
    if (error instanceof ReelError || !(error instanceof Error)) return error;
    if (/^(?:ECONNRESET|EPIPE|Z_BUF_ERROR)$/.test(systemCode(error) ?? "")) return hungUp();
    return this.inaccessible(oneLine(fromText(error.message || (systemCode(error) ?? "the connection failed"))));
  }

  close(): void {
    this.route?.agent.destroy();
  }
}
