// Finds a login as Git does: in the URL, from credential helpers, and at last from the user.
import { type ByteString, splitLines, toBuffer } from "../../bytes.js";
import { ReelError, unsupported } from "../../errors.js";
import { type Config, parseBoolean } from "../../git/config/config.js";
import { commandWord } from "../../system/shell-quote.js";
import { percentDecode } from "../address.js";
import { runHelper } from "../helper-program.js";
import type { TransportContext } from "../types.js";
import { cut } from "../wire/advertisement.js";
import { oneLine } from "../wire/packets.js";
import { settingsFor } from "./url-settings.js";

export function basicAuthorization(username: ByteString, password: ByteString): string {
  return `Basic ${toBuffer(`${username}:${password}`).toString("base64")}`;
}

type Action = "get" | "store" | "erase";

function helperCommand(helper: ByteString, action: Action): ByteString {
  if (helper.startsWith("!")) return `${helper.slice(1)} ${action}`;
  if (helper.startsWith("/")) return `${helper} ${action}`;
  // The helpers that come with Git are not on the path; only git knows where they are.
  const isOnPath = `command -v ${commandWord(`git-credential-${cut(helper, " ")[0]}`)} >/dev/null`;
  return `if ${isOnPath}; then git-credential-${helper} ${action}; else git credential-${helper} ${action}; fi`;
}

/** What a helper may say about a login, under the names that helpers use. All of it goes back to `store` and `erase`. */
const FIELDS = [
  "authtype",
  "credential",
  "ephemeral",
  "username",
  "password",
  "oauth_refresh_token",
  "password_expiry_utc",
] as const;
/** These count only from a helper that says it knows them. */
const AUTHTYPE_FIELDS: readonly string[] = ["authtype", "credential", "ephemeral"];
const AUTHTYPE_CAPABILITY = "capability[]=authtype";

/** The login for one repository on one host. */
export class Login {
  /** The value of the header to send, once the server has asked for one. */
  authorization: string | undefined;
  private readonly settings: Config;
  private readonly fields: { [Name in (typeof FIELDS)[number]]?: ByteString };
  private isStored = false;

  constructor(
    private readonly url: URL,
    private readonly context: TransportContext,
  ) {
    this.settings = settingsFor(context, "credential", url);
    const [username, password] = [percentDecode(url.username), percentDecode(url.password)];
    // Beside a password, even an empty name is meant.
    this.fields = password
      ? { username, password }
      : { username: username || this.settings.get("credential.username") };
  }

  /** Answers a refusal, given its `WWW-Authenticate` headers. Returns false if there is nothing more to try. */
  async tryNext(challenges: readonly ByteString[]): Promise<boolean> {
    const { fields, url } = this;
    if (this.authorization !== undefined && this.isComplete) {
      await this.tell("erase", challenges);
      return false;
    }
    const takesBasic = challenges.length === 0 || challenges.some((text) => /(?:^|,) *basic\b/i.test(text));
    // A name alone in the URL may be a token.
    const triesUrl = takesBasic && this.authorization === undefined && (url.username !== "" || url.password !== "");
    if (!triesUrl) await this.askHelpers(challenges);
    if (fields.authtype && fields.credential) {
      this.authorization = `${fields.authtype} ${fields.credential}`;
      if (!/[^\t\x20-\x7e\x80-\xff]/.test(this.authorization)) return true;
      throw new ReelError("login-refused", "a credential helper gave a credential with a control character in it");
    }
    if (!takesBasic) {
      const method = oneLine(challenges[0] ?? "").replace(/[ ,].*/s, "");
      throw unsupported(`the login method '${method}'`, "Set a credential.helper that supplies its header.");
    }
    if (!triesUrl) {
      fields.username ??= await this.ask("Username", url.host);
      fields.password ??= await this.ask("Password", `${oneLine(fields.username)}@${url.host}`);
    }
    this.authorization = basicAuthorization(fields.username ?? "", fields.password ?? "");
    return true;
  }

  /** Tells the helpers, once, that the login worked. */
  async approve(): Promise<void> {
    if (this.isStored || this.authorization === undefined || !this.isComplete || this.hasExpired) return;
    this.isStored = true;
    await this.tell("store", []);
  }

  /** A server's words without the login, which it may have repeated. */
  redact(text: ByteString): ByteString {
    const { username, password } = this.fields;
    const secrets = [cut(this.authorization ?? "", " ")[1], password ?? username];
    return secrets.reduce<ByteString>((rest, secret) => (secret ? rest.replaceAll(secret, "***") : rest), text);
  }

  private get isComplete(): boolean {
    const { authtype, credential, username, password } = this.fields;
    return Boolean(authtype && credential) || (username !== undefined && password !== undefined);
  }

  private get hasExpired(): boolean {
    const expiry = Number.parseInt(this.fields.password_expiry_utc ?? "", 10);
    return expiry > 0 && expiry < Date.now() / 1000;
  }

  private helpers(): ByteString[] {
    const helpers = this.settings.getAll("credential.helper");
    return helpers.slice(helpers.lastIndexOf("") + 1);
  }

  private description(action: Action, challenges: readonly ByteString[]): ByteString {
    const { url, fields } = this;
    const hasPath = this.settings.getBoolean("credential.useHttpPath");
    const path = hasPath ? percentDecode(url.pathname).replace(/^\/+|\/+$/g, "") : undefined;
    const line = (key: string, value: ByteString | undefined): ByteString => {
      if (value === undefined) return "";
      // Another line could ask the helper for another host's password.
      if (/[\0\r\n]/.test(value)) throw new ReelError("invalid-argument", `the login's ${key} contains a line break`);
      return `${key}=${value}\n`;
    };
    return [
      action === "get" || fields.authtype ? `${AUTHTYPE_CAPABILITY}\n` : "",
      line("protocol", url.protocol.slice(0, -1)),
      line("host", url.host),
      line("path", path),
      ...FIELDS.map((name) => line(name, fields[name])),
      ...challenges.map((challenge) => line("wwwauth[]", challenge)),
    ].join("");
  }

  private async tell(action: Action, challenges: readonly ByteString[]): Promise<void> {
    for (const helper of this.helpers())
      await runHelper(helperCommand(helper, action), this.description(action, challenges), this.context);
  }

  private async askHelpers(challenges: readonly ByteString[]): Promise<void> {
    const { fields } = this;
    for (const helper of this.helpers()) {
      if (this.isComplete) return;
      const output = await runHelper(helperCommand(helper, "get"), this.description("get", challenges), this.context);
      const lines = splitLines(output ?? "").map((line) => line.replace(/\r$/, ""));
      const answer = new Map(lines.map((line) => cut(line, "=")));
      if (!lines.includes(AUTHTYPE_CAPABILITY)) for (const name of AUTHTYPE_FIELDS) answer.delete(name);
      for (const name of FIELDS) fields[name] = answer.get(name) ?? fields[name];
      // The refresh token stays: with it, the next helper can get a new password.
      if (this.hasExpired) {
        for (const name of ["authtype", "credential", "ephemeral", "password", "password_expiry_utc"] as const)
          fields[name] = undefined;
      }
      if (!this.isComplete && parseBoolean(answer.get("quit") ?? "")) {
        throw new ReelError("login-refused", `a credential helper gave up on '${this.url.origin}'`);
      }
    }
  }

  private async ask(what: "Username" | "Password", account: ByteString): Promise<ByteString> {
    const { context, url } = this;
    const { GIT_ASKPASS, SSH_ASKPASS, GIT_TERMINAL_PROMPT = "true" } = context.environment.variables;
    const prompt = `${what} for '${url.protocol}//${account}': `;
    const unanswered = (reason: string, hint: string): ReelError =>
      new ReelError("login-refused", `could not read ${what} for '${url.origin}': ${reason}`, { hint });
    const interactive = this.settings.getBooleanOr("credential.interactive", "never", "auto", "always");
    if (interactive === false || interactive === "never")
      throw unanswered("credential.interactive forbids prompts", "Set credential.helper.");
    const program = GIT_ASKPASS ?? context.config.getPath("core.askPass") ?? SSH_ASKPASS;
    const { promptScript } = context.environment;
    const mayPrompt = promptScript && parseBoolean(GIT_TERMINAL_PROMPT) !== false;
    let answer = program ? await runHelper(`${commandWord(program)} ${commandWord(prompt)}`, "", context) : undefined;
    if (mayPrompt) answer ??= await runHelper(promptScript(prompt, what === "Password"), "", context);
    if (answer !== undefined) return answer.replace(/[\r\n].*/s, "");
    const reason = mayPrompt ? "no terminal answered" : "terminal prompts disabled";
    throw unanswered(reason, "Set credential.helper, or run the command in a terminal.");
  }
}
