// Finds a login as Git does: in the URL, from credential helpers, and at last from the user.
import { type ByteString, splitLines, toBuffer } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import { type Config, parseBoolean } from "../../git/config/config.js";
import { commandWord } from "../../git/shell-quote.js";
import { percentDecode } from "../address.js";
import { cut } from "../advertisement.js";
import { runHelper } from "../helper-program.js";
import { oneLine } from "../packets.js";
import type { TransportContext } from "../types.js";
import { settingsFor } from "./url-settings.js";

export function basicAuthorization(username: ByteString, password: ByteString): string {
  return `Basic ${toBuffer(`${username}:${password}`).toString("base64")}`;
}

function helperCommand(helper: ByteString, action: string): ByteString {
  if (helper.startsWith("!")) return `${helper.slice(1)} ${action}`;
  if (helper.startsWith("/")) return `${helper} ${action}`;
  // The helpers that come with Git are not on the path; only git knows where they are.
  const isOnPath = `command -v ${commandWord(`git-credential-${cut(helper, " ")[0]}`)} >/dev/null`;
  return `if ${isOnPath}; then git-credential-${helper} ${action}; else git credential-${helper} ${action}; fi`;
}

/** A script that asks on the terminal, wherever the standard streams lead, and prints the answer. */
function terminalPrompt(prompt: ByteString, isSecret: boolean): ByteString {
  const hide = `saved=$(stty -g) && trap 'stty "$saved"; echo >&0' EXIT && trap 'exit 1' INT TERM && stty -echo`;
  const ask = `printf %s ${commandWord(prompt)} >&0 && IFS= read -r answer && printf %s "$answer"`;
  return ["exec 2>/dev/null <>/dev/tty", ...(isSecret ? [hide] : []), ask].join(" && ");
}

/** The login for one repository on one host. */
export class Login {
  /** The value of the header to send, once the server has asked for one. */
  authorization: string | undefined;
  private readonly settings: Config;
  private username: ByteString | undefined;
  private password: ByteString | undefined;
  private isStored = false;

  constructor(
    private readonly url: URL,
    private readonly context: TransportContext,
  ) {
    this.settings = settingsFor(context, "credential", url);
    this.username = percentDecode(url.username) || this.settings.get("credential.username");
    this.password = percentDecode(url.password) || undefined;
  }

  /** Answers a server's demand for a login. Returns false if there is nothing more to try. */
  async tryNext(): Promise<boolean> {
    if (this.authorization !== undefined && this.password !== undefined) {
      await this.tell("erase");
      return false;
    }
    // A name alone in the URL may be a token.
    const triesNameAlone = this.authorization === undefined && this.url.username !== "";
    if (!triesNameAlone) await this.fill();
    this.authorization = basicAuthorization(this.username ?? "", this.password ?? "");
    return true;
  }

  /** Tells the helpers, once, that the login worked. */
  async approve(): Promise<void> {
    if (this.isStored || this.authorization === undefined || this.password === undefined) return;
    this.isStored = true;
    await this.tell("store");
  }

  /** A server's words without the login, which it may have repeated. */
  redact(text: ByteString): ByteString {
    const secrets = [this.authorization?.slice("Basic ".length), this.password ?? this.username];
    return secrets.reduce<ByteString>((rest, secret) => (secret ? rest.replaceAll(secret, "***") : rest), text);
  }

  private helpers(): ByteString[] {
    const helpers = this.settings.getAll("credential.helper");
    return helpers.slice(helpers.lastIndexOf("") + 1);
  }

  private description(): ByteString {
    const { url, username, password } = this;
    const hasPath = this.settings.getBoolean("credential.useHttpPath");
    const path = hasPath ? percentDecode(url.pathname).replace(/^\/+|\/+$/g, "") : undefined;
    const fields = Object.entries({ protocol: url.protocol.slice(0, -1), host: url.host, path, username, password });
    const line = ([key, value]: [string, ByteString | undefined]): ByteString => {
      if (value === undefined) return "";
      // Another line could ask the helper for another host's password.
      if (/[\0\r\n]/.test(value)) throw new ReelError("invalid-argument", `the login's ${key} contains a line break`);
      return `${key}=${value}\n`;
    };
    return fields.map(line).join("");
  }

  private async tell(action: "store" | "erase"): Promise<void> {
    for (const helper of this.helpers())
      await runHelper(helperCommand(helper, action), this.description(), this.context);
  }

  private async fill(): Promise<void> {
    for (const helper of this.helpers()) {
      const output = await runHelper(helperCommand(helper, "get"), this.description(), this.context);
      const answer = new Map(splitLines(output ?? "").map((line) => cut(line.replace(/\r$/, ""), "=")));
      this.username = answer.get("username") ?? this.username;
      this.password = answer.get("password") ?? this.password;
      if (this.username !== undefined && this.password !== undefined) return;
      if (parseBoolean(answer.get("quit") ?? "")) {
        throw new ReelError("login-refused", `a credential helper gave up on '${this.url.origin}'`);
      }
    }
    this.username ??= await this.ask("Username", this.url.host);
    this.password ??= await this.ask("Password", `${oneLine(this.username)}@${this.url.host}`);
  }

  private async ask(what: "Username" | "Password", account: ByteString): Promise<ByteString> {
    const { context, url } = this;
    const { GIT_ASKPASS, SSH_ASKPASS, GIT_TERMINAL_PROMPT = "true" } = context.environment.variables;
    const prompt = `${what} for '${url.protocol}//${account}': `;
    const program = GIT_ASKPASS ?? context.config.getPath("core.askPass") ?? SSH_ASKPASS;
    const mayPrompt = parseBoolean(GIT_TERMINAL_PROMPT) !== false;
    let answer = program ? await runHelper(`${commandWord(program)} ${commandWord(prompt)}`, "", context) : undefined;
    if (mayPrompt) answer ??= await runHelper(terminalPrompt(prompt, what === "Password"), "", context);
    if (answer !== undefined) return answer.replace(/[\r\n].*/s, "");
    const reason = mayPrompt ? "no terminal answered" : "terminal prompts disabled";
    throw new ReelError("login-refused", `could not read ${what} for '${url.origin}': ${reason}`, {
      hint: "Set credential.helper, or run the command in a terminal.",
    });
  }
}
