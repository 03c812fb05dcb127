// Checks values that come from outside: a program's arguments, and what is read from the log.

export interface Problem {
  /** The way to the value at fault, such as `.paths[2]`. */
  readonly where: string;
  /** As in "must be …". Undefined for a field that should not be there. */
  readonly wanted: string | undefined;
  readonly found: unknown;
}

/** Returns what is wrong with a value, if anything. */
export type Check = (value: unknown) => Problem | undefined;

export function such(wanted: string, isFit: (value: unknown) => boolean): Check {
  return (found) => (isFit(found) ? undefined : { where: "", wanted, found });
}

export function stringWhere(wanted: string, isFit: (text: string) => boolean): Check {
  return such(wanted, (value) => typeof value === "string" && isFit(value));
}

export function isPlainObject(value: unknown): value is object {
  const prototype = typeof value === "object" && value !== null ? Object.getPrototypeOf(value) : undefined;
  return prototype === null || (prototype !== undefined && Object.getPrototypeOf(prototype) === null);
}

export function shown(value: unknown): string {
  if (typeof value === "string") return `'${value}'`;
  if (Array.isArray(value)) return value.length === 0 ? "an empty list" : "a list";
  return typeof value === "function" ? "a function" : value instanceof Object ? "an object" : String(value);
}

export const anyString = such("a string", (value) => typeof value === "string");
export const withoutNul = stringWhere("a string without NUL", (text) => !text.includes("\0"));
export const word = stringWhere("a string that is not empty", (text) => /^[^\0]+$/.test(text));
export const boolean = such("true or false", (value) => typeof value === "boolean");
export const integer = such("a whole number", Number.isSafeInteger);
export const wholeNumber = such("a whole number", (value) => Number.isSafeInteger(value) && (value as number) >= 0);
export const listener = such("a function", (value) => typeof value === "function");
export const record = such(
  "an object",
  (value) => typeof value === "object" && value !== null && !Array.isArray(value),
);
/** Only the strings in such an object are converted for the engine. */
export const plain = such("a plain object", isPlainObject);
const list = such("a list", Array.isArray);

export function oneOf(...choices: readonly unknown[]): Check {
  return such(`one of ${choices.map(shown).join(", ")}`, (value) => choices.includes(value));
}

export function optional(check: Check): Check {
  return (value) => (value === undefined ? undefined : check(value));
}

export function orNull(check: Check): Check {
  return (value) => (value === null ? undefined : check(value));
}

export function both(first: Check, second: Check): Check {
  return (value) => first(value) ?? second(value);
}

function inside(step: string, problem: Problem): Problem {
  return { ...problem, where: step + problem.where };
}

export function listOf(check: Check): Check {
  return both(list, (value) => {
    const items = value as unknown[];
    for (let place = 0; place < items.length; place++) {
      const problem = check(items[place]);
      if (problem) return inside(`[${place}]`, problem);
    }
    return undefined;
  });
}

/** For a list that means "everything" when it is left out. One that a filter has emptied must not mean that too. */
export function someOf(check: Check): Check {
  return both(
    listOf(check),
    such("left out, or hold at least one item", (items) => (items as unknown[]).length > 0),
  );
}

export function pairOf(first: Check, second: Check): Check {
  return both(list, (value) => first((value as unknown[])[0]) ?? second((value as unknown[])[1]));
}

/** An object with at least these fields. */
export function shape(fields: Readonly<Record<string, Check>>): Check {
  const checks = Object.entries(fields).map(([name, check]) => ({ name, check }));
  return (value) => {
    if (typeof value !== "object" || value === null) return record(value);
    for (const { name, check } of checks) {
      const problem = check((value as Record<string, unknown>)[name]);
      if (problem) return inside(`.${name}`, problem);
    }
    return undefined;
  };
}

/** An object in which each value passes the check for its key. A key that has none is a problem. */
export function valuesBy(checkFor: (key: string) => Check | undefined): Check {
  return (value) => {
    for (const [key, found] of Object.entries(value as object)) {
      const check = checkFor(key);
      const problem = found === undefined ? undefined : check ? check(found) : { where: "", wanted: undefined, found };
      if (problem) return inside(`.${key}`, problem);
    }
    return undefined;
  };
}
