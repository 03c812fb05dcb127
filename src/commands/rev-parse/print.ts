import { posix } from "node:path";
import type { ByteString } from "../../bytes.js";
import { hasCode, ReelError } from "../../errors.js";
import { abbreviator } from "../../git/revisions/abbreviate.js";
import { expandShorthand, matchingRefs } from "../../git/revisions/ref-names.js";
import { type Occurrence, parseArguments } from "../../spec/parse.js";
import { lstat } from "../../system/disk.js";
import { type Context, implement } from "../../terminal/command.js";
import { LOCATIONS } from "./print/locations.js";
import { idsOfRefsBelow, type NamedObject, severalRevisions, singleRevision, unambiguousName } from "./run.js";
import { options, spec } from "./spec.js";

const REF_PREFIXES: Readonly<Record<string, string>> = {
  all: "refs/",
  branches: "refs/heads/",
  tags: "refs/tags/",
  remotes: "refs/remotes/",
};

/** Answers the arguments one by one. An option bears only on what follows it. */
class Answers {
  readonly #modes = new Map<string, ByteString | boolean>();
  readonly #held: NamedObject[] = [];
  #isAtPaths = false;

  constructor(
    private readonly context: Context,
    private readonly hasDashes: boolean,
  ) {}

  get #verifies(): boolean {
    return Boolean(this.#modes.get("verify") || this.#modes.get("short"));
  }

  option({ name, value }: Occurrence<string>): void {
    const { repo, ui } = this.context;
    const text = typeof value === "string" ? value : undefined;
    if (name === "abbrev-ref" && text !== undefined && text !== "strict" && text !== "loose") {
      throw new ReelError("invalid-argument", `unknown mode for --abbrev-ref: ${text}`);
    }
    this.#modes.set(name, value);
    if (value === false) return;
    const answer = LOCATIONS[name]?.(repo, text ?? "");
    if (answer !== undefined) ui.line(`${answer}`);
    const prefix = REF_PREFIXES[name];
    for (const ref of prefix ? idsOfRefsBelow(repo, prefix, text) : []) this.#show(ref);
  }

  /** False if the word is not a revision and must be one. */
  operand(word: ByteString): boolean {
    const { repo, ui, environment } = this.context;
    let failure = `no such path in the work tree: '${word}'`;
    try {
      if (!this.#isAtPaths) {
        const several = severalRevisions(repo, word);
        if (several) for (const each of several) this.#show(each);
        else if (this.#verifies) this.#held.push(singleRevision(repo, word));
        else this.#show(singleRevision(repo, word));
        return true;
      }
    } catch (error) {
      if (!hasCode(error, "unknown-revision", "ambiguous-revision", "invalid-argument")) throw error;
      if (this.#verifies) return false;
      if (this.hasDashes) throw error;
      failure = error.rawMessage;
    }
    this.#isAtPaths = true;
    ui.line(word);
    if (/[*?[]|^:\(/.test(word) || lstat(posix.resolve(environment.cwd, word))) return true;
    throw new ReelError("unknown-revision", failure, { hint: "Use '--' to separate paths from revisions." });
  }

  /** Shows what `--verify` has held back, or else the words from `--` on. Returns the exit code. */
  finish(isSound: boolean, rest: readonly ByteString[]): number {
    const [only, second] = this.#held;
    if (!this.#verifies) for (const word of rest) this.context.ui.line(word);
    else if (isSound && only && !second) this.#show(only);
    else if (this.#modes.get("quiet")) return 1;
    else throw new ReelError("unknown-revision", "Needed a single revision");
    return 0;
  }

  #show({ oid, name, isExcluded }: NamedObject): void {
    const { repo, ui } = this.context;
    const short = this.#modes.get("short");
    const length = typeof short === "string" ? Number.parseInt(short, 10) || 0 : undefined;
    const isSymbolic = this.#modes.get("abbrev-ref") || this.#modes.get("symbolic-full-name");
    const text = isSymbolic && name !== undefined ? this.#refName(name) : short ? abbreviator(repo, length)(oid) : oid;
    if (text !== undefined) ui.line(isExcluded ? `^${text}` : text);
  }

  #refName(name: ByteString): ByteString | undefined {
    const { repo, ui } = this.context;
    const warns = repo.config.getBoolean("core.warnAmbiguousRefs") ?? true;
    const [ref, rival] = matchingRefs(repo, expandShorthand(repo, name));
    if (rival && warns) return void ui.note(`error: refname '${name}' is ambiguous`);
    const full = ref && repo.refs.follow(ref.name).name;
    const mode = this.#modes.get("abbrev-ref");
    return full && mode ? unambiguousName(repo, full, mode === true ? warns : mode === "strict") : full;
  }
}

export const command = implement(spec, async (context, { afterDashes }) => {
  // The parsed arguments have lost the order between options and operands.
  const words = [...context.typed];
  const rest = afterDashes ? words.splice(-afterDashes.length - 1) : [];
  const answers = new Answers(context, afterDashes !== undefined);
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    const { given, operands } = parseArguments(options, word === "--git-path" ? [word, ...words.splice(0, 1)] : [word]);
    for (const option of given) answers.option(option);
    if (operands.length > 0 && !answers.operand(word)) return answers.finish(false, rest);
  }
  return answers.finish(true, rest);
});
