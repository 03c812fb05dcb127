import type { ByteString } from "../bytes.js";

/** One word that a shell reads back as exactly `text`. */
export function shellQuote(text: ByteString): ByteString {
  return `'${text.replace(/['!]/g, "'\\$&'")}'`;
}
