import { createRequire } from "node:module";
import { type ByteString, fromText, trimEnd } from "../bytes.js";
import { ReelError } from "../errors.js";
import { readBytes } from "../system/disk.js";
import type { Environment } from "../system/environment.js";
import type { Config } from "./config/config.js";
import { parseDate } from "./dates/parse.js";
import { formatOffset, now, parseOffset, type Timestamp } from "./dates/timestamp.js";

/** Who did something, and when. */
export interface Signature {
  readonly name: ByteString;
  readonly email: ByteString;
  readonly when: Timestamp;
}

type Role = "author" | "committer";

const ADVICE = `Tell reel who you are, as you would tell git:

  git config --global user.email "you@example.com"
  git config --global user.name "Your Name"

Leave out --global to set them for this repository only.`;

/** Makes what it can of any line, since old commits hold all sorts. An unreadable date is 1970. */
export function parseSignature(line: ByteString): Signature {
  const open = line.indexOf("<");
  const close = open < 0 ? -1 : line.indexOf(">", open);
  if (close < 0) return { name: trimEnd(line), email: "", when: { seconds: 0, offset: 0 } };
  const date = /^[ \t]*(\d{1,12})[ \t]*([+-]\d{1,9})/.exec(line.slice(line.lastIndexOf(">") + 1));
  const when = { seconds: Number(date?.[1] ?? 0), offset: parseOffset(date?.[2] ?? "") };
  return { name: trimEnd(line.slice(0, open)), email: line.slice(open + 1, close), when };
}

export function formatSignature({ name, email, when }: Signature): ByteString {
  return `${name} <${email}> ${when.seconds} ${formatOffset(when.offset)}`;
}

/** The identity for a new commit or tag. Throws "no-identity" rather than record a useless one. */
export function identityFor(role: Role, config: Config, environment: Environment): Signature {
  const unknown = (problem: ByteString): ReelError =>
    new ReelError("no-identity", `${role} identity unknown: ${problem}`, { hint: ADVICE });
  const mayGuess = !config.getBoolean("user.useConfigOnly");

  let email = configured(role, "email", config, environment);
  if (email === undefined) {
    if (!mayGuess) throw unknown("no email was given and auto-detection is disabled");
    email = environment.variables.EMAIL || systemAccount().email;
    if (email.endsWith(".(none)")) throw unknown(`unable to auto-detect email address (got '${email}')`);
  }
  let name = configured(role, "name", config, environment);
  if (name === undefined && !mayGuess) throw unknown("no name was given and auto-detection is disabled");
  name = withoutDebris(name ?? systemAccount().name);
  if (name === "") throw unknown(`empty ident name (for <${email}>) not allowed`);

  const date = environment.variables[`GIT_${role.toUpperCase()}_DATE`];
  const when = date ? parseDate(date, environment) : now(environment);
  if (!when) throw new ReelError("invalid-argument", `invalid date format: ${date}`);
  return { name, email: withoutDebris(email), when };
}

/** The committer as far as it is known, for reflogs, which must be written whoever the user is. */
export function lenientIdentity(config: Config, environment: Environment): Signature {
  const { EMAIL, GIT_COMMITTER_DATE } = environment.variables;
  return {
    name: withoutDebris(configured("committer", "name", config, environment) || systemAccount().name),
    email: withoutDebris(configured("committer", "email", config, environment) ?? (EMAIL || systemAccount().email)),
    when: (GIT_COMMITTER_DATE && parseDate(GIT_COMMITTER_DATE, environment)) || now(environment),
  };
}

function configured(
  role: Role,
  part: "name" | "email",
  config: Config,
  environment: Environment,
): ByteString | undefined {
  const variable = environment.variables[`GIT_${role}_${part}`.toUpperCase()];
  return variable ?? (config.get(`${role}.${part}`) || config.get(`user.${part}`));
}

/** Drops stray punctuation from both ends, and whatever would end the field early. */
function withoutDebris(text: ByteString): ByteString {
  const isDebris = (char: string): boolean => char <= " " || ",:;<>\"\\'".includes(char);
  let [start, end] = [0, text.length];
  while (start < end && isDebris(text.charAt(start))) start++;
  while (start < end && isDebris(text.charAt(end - 1))) end--;
  return text.slice(start, end).replace(/[\n<>\0]/g, "");
}

function systemAccount(): { name: ByteString; email: ByteString } {
  const os: typeof import("node:os") = createRequire(import.meta.url)("node:os");
  let user = "unknown";
  try {
    user = fromText(os.userInfo().username);
  } catch {
    // Containers often run under a user id that has no account.
  }
  const accounts = readBytes("/etc/passwd")?.split("\n");
  const fullName = accounts?.find((account) => account.startsWith(`${user}:`))?.split(":")[4];
  const host = fromText(os.hostname());
  const domain = trimEnd(readBytes("/etc/mailname") ?? "") || (host.includes(".") ? host : `${host}.(none)`);
  return { name: fullName?.split(",")[0] || user, email: `${user}@${domain}` };
}
