// Reaches a path through the program that `remote.NAME.uploadpack` or `.receivepack` names.
import type { ByteString } from "../bytes.js";
import { commandWord } from "../system/shell-quote.js";
import type { LocalAddress } from "./address.js";
import type { Connection, Service } from "./connection.js";
import { connectSsh } from "./ssh.js";
import type { TransportContext } from "./types.js";

/** The conversation is that of SSH, with a shell function in ssh's place that runs the command on this machine. */
export function connectProgram(
  { path }: LocalAddress,
  service: Service,
  program: ByteString,
  context: TransportContext,
): Promise<Connection> {
  const { variables } = context.environment;
  // The program and its hooks may use the real ssh, so they get the user's values back.
  const restore = ["GIT_SSH_COMMAND", "GIT_SSH_VARIANT"].map((name) => {
    const value = variables[name];
    return value === undefined ? `unset ${name}` : `${name}=${commandWord(value)}`;
  });
  const GIT_SSH_COMMAND = `here() { ${restore.join("; ")}; exec sh -c "$2"; }; here`;
  const environment = {
    ...context.environment,
    variables: { ...variables, GIT_SSH_COMMAND, GIT_SSH_VARIANT: "simple" },
  };
  const address = { kind: "ssh", destination: "localhost", port: undefined, path } as const;
  return connectSsh(address, service, 0, { ...context, environment }, program);
}
