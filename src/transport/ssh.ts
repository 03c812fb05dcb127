// Reaches a remote through the user's own ssh, which owns keys, known hosts and prompts.
import { posix } from "node:path";
import { type ByteString, lowerAscii, toBuffer } from "../bytes.js";
import { ReelError, unsupported } from "../errors.js";
import { throwIfStopped } from "../progress.js";
import { type Child, shellCommand } from "../system/children/children.js";
import { startConversation } from "../system/children/named-pipes.js";
import { commandWord, shellQuote } from "../system/shell-quote.js";
import type { SshAddress } from "./address.js";
import type { Connection, RequestOptions, Service } from "./connection.js";
import { upload } from "./fetch/upload.js";
import { runHelper } from "./helper-program.js";
import type { TransportContext } from "./types.js";
import { FLUSH, PacketReader } from "./wire/packets.js";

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
  private hasAnswered = false;
  private hasEnded = false;
  private failure: unknown;

  constructor(
    private readonly child: Child,
    private readonly address: SshAddress,
    private readonly context: TransportContext,
  ) {
    child.ended.then(({ failure }) => {
      if (failure) this.fail(new ReelError("connection-failed", `cannot run ssh: ${failure}`));
    });
  }

  async request(text: ByteString, { pack, isLast }: RequestOptions = {}): Promise<PacketReader> {
    const stdin = this.child.input;
    stdin?.write(toBuffer(text));
    // The reply is read meanwhile, or both sides could wait on a full pipe.
    if (pack && stdin) upload(pack, stdin, (error) => this.fail(error));
    else if (isLast) stdin?.end();
    this.hasEnded = isLast ?? false;
    return this.greeting;
  }

  async close(): Promise<void> {
    if (!this.hasEnded) this.child.input?.end(FLUSH);
    this.hasEnded = true;
    this.child.output?.destroy();
    await this.exitStatus();
  }

  private fail(error: unknown): void {
    this.failure ??= error;
    this.child.output?.destroy();
  }

  private async exitStatus(): Promise<number> {
    const timer = setTimeout(() => this.child.kill("SIGKILL"), EXIT_PATIENCE_MS);
    return (await this.child.ended.finally(() => clearTimeout(timer))).code;
  }

  private async *output(): AsyncGenerator<Buffer> {
    try {
      for await (const chunk of this.child.output ?? []) {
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
  const child = startConversation(environment, shellCommand([command, ...words.map(commandWord)].join(" ")), {
    variables: {
      ...Object.fromEntries(LOCAL_VARIABLES.map((name) => [name, undefined])),
      GIT_PROTOCOL: isVersion2 ? "version=2" : undefined,
    },
    signal: monitor?.signal,
  });
  return new SshConnection(child, address, context);
}
