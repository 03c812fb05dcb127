import type { ByteString } from "../bytes.js";
import { ReelError } from "../errors.js";
import { throwIfStopped } from "../progress.js";
import { type Address, checkProtocol } from "./address.js";
import type { Connection, Service } from "./connection.js";
import { Version0Source } from "./fetch/v0.js";
import { Version2Source } from "./fetch/v2.js";
import { pushTarget } from "./push.js";
import type { FetchSource, PushTarget, TransportContext } from "./types.js";
import { type Advertisement, readAdvertisement } from "./wire/advertisement.js";
import { protocolError } from "./wire/packets.js";

/** The program that the remote's settings name in place of `service`. As in Git, the first value counts. */
export function programFor(service: Service, { config, remote }: TransportContext): ByteString | undefined {
  const key = service === "git-upload-pack" ? "uploadpack" : "receivepack";
  return remote === undefined ? undefined : config.getAll(`remote.${remote}.${key}`)[0];
}

/** The version to ask for. Version 2 has no push, and version 1 is version 0 with a heading. */
function versionFor(service: Service, { config }: TransportContext): 0 | 2 {
  const version = config.get("protocol.version") ?? "2";
  if (!/^[012]$/.test(version)) throw new ReelError("bad-config", `unknown value '${version}' for protocol.version`);
  return service === "git-upload-pack" && version === "2" ? 2 : 0;
}

async function connect(address: Address, service: Service, context: TransportContext): Promise<Connection> {
  throwIfStopped(context.monitor);
  const version = versionFor(service, context);
  if (address.kind === "http") {
    const { connectHttp } = await import("./http/connection.js");
    return connectHttp(address, service, version, context);
  }
  const program = programFor(service, context) ?? service;
  if (address.kind === "local") {
    const { connectProgram } = await import("./local-program.js");
    return connectProgram(address, service, program, context);
  }
  checkProtocol("ssh", context);
  const { connectSsh } = await import("./ssh.js");
  return connectSsh(address, service, version, context, program);
}

async function greet(connection: Connection, context: TransportContext): Promise<Advertisement> {
  try {
    return await readAdvertisement(connection.greeting, context);
  } catch (error) {
    await connection.close();
    throw error;
  }
}

export async function openFetchSource(address: Address, context: TransportContext): Promise<FetchSource> {
  const open = (): Promise<Connection> => connect(address, "git-upload-pack", context);
  const connection = await open();
  const advertisement = await greet(connection, context);
  return advertisement.version === 2
    ? new Version2Source(connection, advertisement, context)
    : new Version0Source(connection, advertisement, context, open);
}

export async function openPushTarget(address: Address, context: TransportContext): Promise<PushTarget> {
  const connection = await connect(address, "git-receive-pack", context);
  const advertisement = await greet(connection, context);
  if (advertisement.version === 0) return pushTarget(connection, advertisement, context);
  await connection.close();
  throw protocolError("the remote answered a push in version 2, which has none");
}
