// Parses a command line as Git does, from a table that also yields the help text.
import type { ByteString } from "../bytes.js";
import { ReelError } from "../errors.js";

export interface Flag {
  readonly help: string;
  /** One letter for each short spelling. */
  readonly short?: string;
  /** Further long spellings. */
  readonly aliases?: readonly string[];
  /** Set where Git has only the short spelling. */
  readonly shortOnly?: true;
  /** Names the value that the option needs: attached, or the next word. */
  readonly value?: string;
  /** The value that the option has when it is the last word. */
  readonly lastDefault?: string;
  /** Names a value that may be attached, but is never the next word: `-M`, `-M60%`. */
  readonly attached?: string;
  /** Whether `-5` means this option with the value 5. */
  readonly numeric?: true;
  /**
   * `--no-NAME` cancels a flag. Where that would mean nothing, it is "refused". If a release has accepted it, it is
   * "ignored": it draws a warning, and the command runs as if neither it nor the flag had been given.
   */
  readonly negation?: "refused" | "ignored";
}

export type Flags<Name extends string = string> = Readonly<Record<Name, Flag>>;

/** Every way to write an option, the short ones first. */
export function spellingsOf(name: string, spec: Flag): string[] {
  const longs = [...(spec.shortOnly ? [] : [name]), ...(spec.aliases ?? [])];
  return [...[...(spec.short ?? "")].map((letter) => `-${letter}`), ...longs.map((long) => `--${long}`)];
}

export interface Occurrence<Name extends string> {
  readonly name: Name;
  /** False for `--no-name`, true where there is no value. */
  readonly value: string | boolean;
}

export function usageError(message: ByteString): ReelError {
  return new ReelError("usage", message);
}

export class UnknownFlag extends ReelError {
  constructor(readonly flag: ByteString) {
    super("usage", `unknown option '${flag}'`);
  }
}

export class Arguments<Name extends string> {
  constructor(
    /** The options as given, in order. */
    readonly given: readonly Occurrence<Name>[],
    /** The words before `--` that are not options. */
    readonly operands: readonly ByteString[],
    /** The words after `--`, or undefined without one. */
    readonly afterDashes: readonly ByteString[] | undefined,
    /** The negations among the words that mean nothing, and so are not in `given`. */
    readonly ignored: readonly ByteString[] = [],
  ) {}

  /** The same without the first of its `words`. */
  afterSubcommand(): Arguments<Name> {
    const afterDashes = this.operands.length > 0 ? this.afterDashes : this.afterDashes?.slice(1);
    return new Arguments(this.given, this.operands.slice(1), afterDashes, this.ignored);
  }

  /** All the words that are not options, for commands to which `--` means nothing more. */
  get words(): ByteString[] {
    return [...this.operands, ...(this.afterDashes ?? [])];
  }

  /** True if given, false if negated, else undefined. The last mention counts. */
  flag(name: Name): boolean | undefined {
    const value = this.given.findLast((option) => option.name === name)?.value;
    return value === undefined ? undefined : value !== false;
  }

  value(name: Name): ByteString | undefined {
    const value = this.given.findLast((option) => option.name === name)?.value;
    return typeof value === "string" ? value : undefined;
  }

  values(name: Name): ByteString[] {
    const mentions = this.given.filter((option) => option.name === name).map((option) => option.value);
    return mentions.slice(mentions.lastIndexOf(false) + 1).filter((value) => typeof value === "string");
  }

  integer(name: Name): number | undefined {
    const value = this.value(name);
    if (value !== undefined && !/^-?\d+$/.test(value))
      throw usageError(`option '${name}' expects a number, not '${value}'`);
    return value === undefined ? undefined : Number(value);
  }

  /** Of options that override one another, the one that was given last. */
  last<Among extends Name>(...names: Among[]): Among | undefined {
    const active = (name: Name): name is Among => names.includes(name as Among) && this.flag(name) === true;
    return this.given.map((option) => option.name).findLast(active);
  }

  /** Refuses any other flag beside `name`, but for those that are `allowed`. */
  alone(name: Name, ...allowed: string[]): void {
    for (const other of this.given)
      if (other.name !== name && !allowed.includes(other.name)) this.exclusive(name, other.name);
  }

  /** Refuses more than one of these flags, which may also be those of options. */
  exclusive(...names: string[]): void {
    const [first, second] = names.filter((name) => this.flag(name as Name));
    if (first && second) {
      throw new ReelError(
        "invalid-argument",
        `options '${spell(first)}' and '${spell(second)}' cannot be used together`,
      );
    }
  }
}

function spell(name: string): string {
  return name.length === 1 ? `-${name}` : `--${name}`;
}

export function parseArguments<Name extends string>(
  specs: Flags<Name>,
  words: readonly ByteString[],
  stopsAtOperand = false,
): Arguments<Name> {
  const table = Object.entries(specs) as [Name, Flag][];
  const queue = words.toReversed();
  let given: Occurrence<Name>[] = [];
  const operands: ByteString[] = [];
  const ignored: ByteString[] = [];

  const nextWord = (spelling: ByteString, spec: Flag): ByteString => {
    const word = queue.pop() ?? spec.lastDefault;
    if (word === undefined) throw usageError(`option '${spelling}' requires a value`);
    return word;
  };
  const findLong = (spelling: ByteString): [Name, Flag] | undefined =>
    table.find(([name, spec]) => (name === spelling && !spec.shortOnly) || spec.aliases?.includes(spelling));

  const parseLong = (word: ByteString): void => {
    const equals = word.indexOf("=");
    const spelling = word.slice(2, equals < 0 ? undefined : equals);
    const attached = equals < 0 ? undefined : word.slice(equals + 1);
    const plain = findLong(spelling);
    const found = plain ?? findLong(spelling.startsWith("no-") ? spelling.slice(3) : `no-${spelling}`);
    if (!found || (!plain && found[1].negation === "refused")) throw new UnknownFlag(`--${spelling}`);
    const [name, spec] = found;
    if (attached !== undefined && !(plain && (spec.value || spec.attached))) {
      throw usageError(`option '--${spelling}' takes no value`);
    }
    if (!plain && spec.negation) {
      ignored.push(word);
      given = given.filter((earlier) => earlier.name !== name);
    } else given.push({ name, value: plain ? (attached ?? (spec.value ? nextWord(word, spec) : true)) : false });
  };

  const parseShort = (word: ByteString): void => {
    for (let at = 1; at < word.length; at++) {
      const letter = word.charAt(at);
      const found = table.find(([, spec]) => spec.short?.includes(letter));
      const numeric = !found && /^\d+$/.test(word.slice(at)) && table.find(([, spec]) => spec.numeric);
      if (numeric) return void given.push({ name: numeric[0], value: word.slice(at) });
      if (!found) throw new UnknownFlag(`-${letter}`);
      const [name, spec] = found;
      const rest = word.slice(at + 1);
      if (spec.value) return void given.push({ name, value: rest || nextWord(`-${letter}`, spec) });
      if (spec.attached) return void given.push({ name, value: rest || true });
      given.push({ name, value: true });
    }
  };

  let takesOptions = true;
  for (let word = queue.pop(); word !== undefined; word = queue.pop()) {
    if (word === "--") return new Arguments(given, operands, queue.reverse(), ignored);
    if (!takesOptions) operands.push(word);
    else if (word === "--end-of-options" && !stopsAtOperand && !("end-of-options" in specs)) takesOptions = false;
    else if (word.startsWith("--")) parseLong(word);
    else if (word.startsWith("-") && word !== "-") parseShort(word);
    else if (stopsAtOperand) return new Arguments(given, [word, ...queue.reverse()], undefined, ignored);
    else operands.push(word);
  }
  return new Arguments(given, operands, undefined, ignored);
}
