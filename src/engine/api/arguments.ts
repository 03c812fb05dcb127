// What the commands' work shares in reading its options.
import { type ByteString, fromBuffer } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import type { Message } from "./options.js";

/** Text ends its last line, as after `-m`. Bytes are taken as they are, as from a file. */
export function messageText(message: Message | undefined): ByteString | undefined {
  return typeof message === "string" ? message.replace(/[^\n]$/, "$&\n") : message && fromBuffer(message);
}

/** `ignoreRemoval` gives `ignore-removal`. */
export function flagNamed(option: string): string {
  return option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}

/** Refuses more than one of these options, each of which is named after its flag. */
export function refuseTogether<Options>(options: Options, ...names: (keyof Options & string)[]): void {
  const [first, second] = names.filter((name) => options[name] !== undefined && options[name] !== false).map(flagNamed);
  if (second) throw new ReelError("invalid-argument", `options '--${first}' and '--${second}' cannot be used together`);
}
