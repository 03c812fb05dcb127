// The body of a binary patch: each side whole, deflated and in base 85.
import { createRequire } from "node:module";

const DIGITS = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz!#$%&()*+-;<=>?@^_`{|}~";
const BYTES_PER_LINE = 52;
const PLACES = [85 ** 4, 85 ** 3, 85 ** 2, 85, 1];

/** A line starts with a letter for its length: A for 1, up to z for 52. */
function encodeLine(bytes: Buffer): string {
  const padded = Buffer.concat([bytes], Math.ceil(bytes.length / 4) * 4);
  let line = DIGITS.charAt(9 + bytes.length);
  for (let at = 0; at < padded.length; at += 4) {
    const word = padded.readUInt32BE(at);
    for (const place of PLACES) line += DIGITS.charAt(Math.floor(word / place) % 85);
  }
  return `${line}\n`;
}

function formatLiteral(data: Buffer): string {
  const { deflateSync }: typeof import("node:zlib") = createRequire(import.meta.url)("node:zlib");
  const packed = deflateSync(data, { level: 1 });
  const lines = [`literal ${data.length}\n`];
  for (let at = 0; at < packed.length; at += BYTES_PER_LINE)
    lines.push(encodeLine(packed.subarray(at, at + BYTES_PER_LINE)));
  return `${lines.join("")}\n`;
}

export function formatBinaryPatch(before: Buffer, after: Buffer): string {
  return `GIT binary patch\n${formatLiteral(after)}${formatLiteral(before)}`;
}
