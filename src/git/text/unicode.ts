// macOS hands out names with their accents as separate characters, while repositories hold them composed.
import { type ByteString, fromText, isAscii, toText } from "../../bytes.js";
import type { Config } from "../config/config.js";

/** As in Git, the setting counts on macOS alone. */
export function precomposesUnicode(config: Config | undefined): boolean {
  return process.platform === "darwin" && config?.getBoolean("core.precomposeUnicode") === true;
}

/** The name in normal form C. One that is not UTF-8 stays as it is. */
export function precompose(name: ByteString): ByteString {
  if (isAscii(name)) return name;
  const text = toText(name);
  return fromText(text) === name ? fromText(text.normalize("NFC")) : name;
}
