// Reaches a remote through the user's own ssh, which owns keys, known hosts and prompts.
import { type ChildProcess, spawn } from "node:child_process";
import { posix } from "node:path";
import { type ByteString, lowerAscii, toBuffer, toText } from "../bytes.js";
import { ReelError, systemCode, unsupported } from "../errors.js";
import { childVariables } from "../git/environment.js";
import { commandWord, shellQuote } from "../git/shell-quote.js";
import { throwIfStopped } from "../progress.js";
import type { SshAddress } from "./address.js";
import type { Connection, RequestOptions, Service } from "./connection.js";
import { runHelper } from "./helper-program.js";
import { FLUSH, PacketReader } from "./packets.js";
import type { TransportContext } from "./types.js";
import { upload } from "./upload.js";

/** They describe this repository, and would mislead a command that starts the service on this machine. */
const LOCAL_VARIABLES = [
  "GIT_DIR",
  "GIT_WORK_TREE",
  "GIT_COMMON_DIR",
  "GIT_INDEX_FILE",
  "GIT_OBJECT_DIRECTORY",
  "GIT_ALTERNATE_OBJECT_DIRECTORIES",
  "GIT_CONFIG_PARAMETERS",
  "GIT_CONFIG_COUNT",
];
const EXIT_PATIENCE_MS = 2000;
/** How ssh tells its own failure from that of the remote command. */
const SSH_FAILED = 255;

async function variantOf(command: ByteString, host: ByteString, context: TransportContext): Promise<string> {
  const chosen = context.environment.variables.GIT_SSH_VARIANT ?? context.config.get("ssh.variant") ?? "auto";
  if (chosen !== "auto") return ["simple", "plink", "putty", "tortoiseplink"].includes(chosen) ? chosen : "ssh";
  const program = /^ *(?:'([^']*)'|"([^"]*)"|([^ ]*))/.exec(command)?.slice(1).join("") ?? "";
  const name = lowerAscii(posix.basename(program)).replace(/\.exe$/, "");
  if (["ssh", "plink", "tortoiseplink"].includes(name)) return name;
  // OpenSSH alone prints its settings for -G.
  const answer = await runHelper(`exec 2>/dev/null; ${command} -G ${commandWord(host)}`, "", context);
  return answer === undefined ? "simple" : "ssh";
}

function optionsFor(variant: string, port: string | undefined, isVersion2: boolean): string[] {
  if (variant === "simple" && port) throw unsupported("a port with the ssh variant 'simple'", "Set ssh.variant.");
  return [
    ...(isVersion2 ? ["-o", "SendEnv=GIT_PROTOCOL"] : []),
    ...(variant === "tortoiseplink" ? ["-batch"] : []),
    ...(port ? [variant === "ssh" ? "-p" : "-P", port] : []),
  ];
}

class SshConnection implements Connection {
  readonly isStateless = false;
  readonly greeting = new PacketReader(this.output());
  /** The exit status, or undefined if there is none. */
  private readonly exited: Promise<number | undefined>;
  private hasAnswered = false;
  private hasEnded = false;
  private failure: unknown;

  constructor(
    private readonly child: ChildProcess,
    private readonly address: SshAddress,
    private readonly context: TransportContext,
  ) {
    this.exited = new Promise((resolve) => {
      child.on("exit", (status) => resolve(status ?? undefined));
      child.on("error", (error) => {
        this.fail(new ReelError("connection-failed", `cannot run ssh: ${systemCode(error)}`));
        resolve(undefined);
      });
    });
    // If ssh stops reading, its output tells why.
    child.stdin?.on("error", () => {});
    child.stderr?.on("data", (data: Buffer) => context.environment.onProgramOutput?.(data));
  }

  async request(text: ByteString, { pack, isLast }: RequestOptions = {}): Promise<PacketReader> {
    const { stdin } = this.child;
    stdin?.write(toBuffer(text));
    // The reply is read meanwhile, or both sides could wait on a full pipe.
    if (pack && stdin) upload(pack, stdin, (error) => this.fail(error));
    else if (isLast) stdin?.end();
    this.hasEnded = isLast ?? false;
    return this.greeting;
  }

  async close(): Promise<void> {
    const { stdin, stdout, stderr } = this.child;
    if (!this.hasEnded) stdin?.end(FLUSH);
    this.hasEnded = true;
    stdout?.destroy();
    await this.exitStatus();
    stdin?.destroy();
    stderr?.destroy();
  }

  private fail(error: unknown): void {
    this.failure ??= error;
    this.child.stdout?.destroy();
  }

  private async exitStatus(): Promise<number | undefined> {
    const timer = setTimeout(() => this.child.kill("SIGKILL"), EXIT_PATIENCE_MS);
    return this.exited.finally(() => clearTimeout(timer));
  }

  private async *output(): AsyncGenerator<Buffer> {
    try {
      for await (const chunk of this.child.stdout ?? []) {
        this.hasAnswered = true;
        yield chunk;
      }
    } catch {
      // The pipe was destroyed, for one of the reasons below.
    }
    throwIfStopped(this.context.monitor);
    if (this.failure) throw this.failure;
    if (this.hasAnswered) return;
    const { destination, path } = this.address;
    const problem =
      (await this.exitStatus()) === SSH_FAILED
        ? `ssh could not connect or log in to '${destination}'`
        : `could not read from the repository '${path}' on '${destination}'`;
    throw new ReelError("connection-failed", problem, {
      hint: "Check that the repository exists and that you have access to it.",
    });
  }
}

/** `program` is what the shell on the other side runs in place of the service, as `remote.NAME.uploadpack` names it. */
export async function connectSsh(
  address: SshAddress,
  service: Service,
  version: 0 | 2,
  context: TransportContext,
  program: ByteString = service,
): Promise<Connection> {
  const { config, environment, monitor } = context;
  const { GIT_SSH_COMMAND, GIT_SSH } = environment.variables;
  const command = GIT_SSH_COMMAND || config.get("core.sshCommand") || commandWord(GIT_SSH || "ssh");
  const variant = await variantOf(command, address.destination, context);
  // Only OpenSSH can pass the version on.
  const isVersion2 = version === 2 && variant === "ssh";
  const options = optionsFor(variant, address.port, isVersion2);
  const words = [...options, address.destination, `${program} ${shellQuote(address.path)}`];
  const child = spawn("sh", ["-c", toText([command, ...words.map(commandWord)].join(" "))], {
    cwd: toText(environment.cwd),
    env: childVariables(environment, {
      ...Object.fromEntries(LOCAL_VARIABLES.map((name) => [name, undefined])),
      GIT_PROTOCOL: isVersion2 ? "version=2" : undefined,
    }),
    stdio: ["pipe", "pipe", environment.onProgramOutput ? "pipe" : "inherit"],
    signal: monitor?.signal,
  });
  return new SshConnection(child, address, context);
}
