// Finds where a POSIX extended regular expression matches: leftmost, and of those the longest. JavaScript's engine
// settles for the first alternative that fits, which would split words and count matches differently from Git.
import { type ByteString, fromText, toText } from "../bytes.js";
import { ReelError, unsupported } from "../errors.js";
import { lineMatcher } from "../git/text/posix-regex.js";

/** Searches `text` as if it began at `from`. `^` matches there only with `startsLine`. */
export type MatchFinder = (text: ByteString, from: number, startsLine: boolean) => Match | undefined;

type Match = readonly [start: number, end: number];
/** Takes one character, in UTF-8. */
type CharacterTest = (character: ByteString) => boolean;

interface State {
  /** Without this, the state takes no character, and leads on at once. */
  readonly takes?: CharacterTest;
  readonly anchor?: string;
  readonly next: State[];
  /** The step of the search in which it was last entered. */
  entered: number;
}

/** Makes the states for a part of the pattern, given the state that follows it. */
type Part = (next: State) => State;

const TOKEN = /\[\^?\]?(?:\[:\w+:\]|[^\]])*\]|\{\d*,?\d*\}|\\?./gsu;
const ANCHOR = /^(?:[$^]|\\[<>bB`'])$/;
const TAKES_LINE_FEED = /^(?:\n|\\[sW]|\[(?!\^).*(?:\n|\[:(?:space|cntrl):\]).*)$/s;
const CHARACTER = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|./sy;
const MAX_STATES = 4000;
const MAX_TOKENS = 2000;

function characterTest(token: string, ignoreCase: boolean): CharacterTest {
  const matches = lineMatcher(fromText(token === ")" ? "\\)" : token), "extended", ignoreCase);
  const known = new Map([["\n", TAKES_LINE_FEED.test(token)]]);
  return (character) => {
    let isTaken = known.get(character);
    if (isTaken === undefined) {
      isTaken = token !== "\n" && matches(character);
      known.set(character, isTaken);
    }
    return isTaken;
  };
}

function compile(pattern: ByteString, ignoreCase: boolean, goal: State): State {
  const tokens = (toText(pattern).match(TOKEN) ?? []).reverse();
  const invalid = new ReelError("invalid-argument", `'${pattern}' is not a valid extended regular expression`);
  const tooLarge = new ReelError("limit-exceeded", `the pattern '${pattern}' is too large`);
  if (tokens.length > MAX_TOKENS) throw tooLarge;
  let stateCount = 0;
  const state = (next: State[], fields?: Pick<State, "takes" | "anchor">): State => {
    if (++stateCount > MAX_STATES) throw tooLarge;
    return { takes: fields?.takes, anchor: fields?.anchor, next, entered: 0 };
  };
  const repeat = (part: Part, token: string): Part => {
    const bounds = ({ "*": "0,", "+": "1,", "?": "0,1" }[token] ?? token.slice(1, -1)).split(",");
    const [least, most] = [Number(bounds[0]), bounds[1] === "" ? Infinity : Number(bounds.at(-1))];
    if (token === "{}" || least > most) throw invalid;
    return (next) => {
      let first = state([next]);
      if (most === Infinity) first.next.push(part(first));
      else for (let count = least; count < most; count++) first = state([part(first), next]);
      for (let count = 0; count < least; count++) first = part(first);
      return first;
    };
  };
  const choice = (isNested: boolean): Part => {
    let parts: Part[] = [];
    const branches = [parts];
    for (let token = tokens.pop(); token !== (isNested ? ")" : undefined); token = tokens.pop()) {
      if (token === undefined) throw invalid;
      if (/^\\[1-9]$/.test(token)) throw unsupported(`the back-reference in '${pattern}'`);
      if (token === "|") {
        parts = [];
        branches.push(parts);
      } else if (token === "(") parts.push(choice(true));
      else if (/^(?:[*+?]|\{.+)$/.test(token)) {
        const repeated = parts.pop();
        if (!repeated) throw invalid;
        parts.push(repeat(repeated, token));
      } else {
        const fields = ANCHOR.test(token) ? { anchor: token.at(-1) } : { takes: characterTest(token, ignoreCase) };
        parts.push((next) => state([next], fields));
      }
    }
    return (next) => state(branches.map((branch) => branch.reduceRight((rest, part) => part(rest), next)));
  };
  return choice(false)(goal);
}

function characterAt(text: ByteString, at: number): ByteString {
  if (!(text.charCodeAt(at) >= 0xc2)) return text.charAt(at);
  CHARACTER.lastIndex = at;
  return CHARACTER.exec(text)?.[0] ?? "";
}

/** Follows every way through the pattern at once, so one search takes time in proportion to the text. */
export function matchFinder(pattern: ByteString, ignoreCase = false): MatchFinder {
  const goal: State = { next: [], entered: 0 };
  const first = compile(pattern, ignoreCase, goal);
  const isWord = characterTest("[[:alnum:]_]", false);
  let step = 0;
  return (text, from, startsLine) => {
    let best: Match | undefined;
    let [at, previous, character] = [from, "", characterAt(text, from)];
    /** In order of their starts, so that the earliest claims a state that several reach. */
    let ways: { readonly state: State; readonly start: number }[] = [];
    const holds = (anchor: string): boolean => {
      if (anchor === "^") return at === from ? startsLine : previous === "\n";
      if (anchor === "$") return character === "" || character === "\n";
      if (anchor === "`" || anchor === "'") return at === (anchor === "`" ? from : text.length);
      const [before, after] = [isWord(previous), isWord(character)];
      if (anchor === "B") return before === after;
      return before !== after && (anchor === "b" || after === (anchor === "<"));
    };
    const enter = (state: State, start: number): void => {
      if (state.entered === step || (best && start > best[0])) return;
      state.entered = step;
      if (state === goal) best = [start, at];
      else if (state.takes) {
        if (character !== "" && state.takes(character)) ways.push({ state, start });
      } else if (state.anchor === undefined || holds(state.anchor)) for (const next of state.next) enter(next, start);
    };
    step++;
    enter(first, at);
    while (character !== "" && (!best || ways.length > 0)) {
      const taken = ways;
      ways = [];
      step++;
      at += character.length;
      previous = character;
      character = characterAt(text, at);
      for (const { state, start } of taken) for (const next of state.next) enter(next, start);
      enter(first, at);
    }
    return best;
  };
}
