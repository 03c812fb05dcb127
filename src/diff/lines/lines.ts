import type { ByteString } from "../../bytes.js";

/** The lines of a text, each with its line feed if it has one. */
export function linesOf(text: ByteString): ByteString[] {
  const lines: ByteString[] = [];
  for (let start = 0; start < text.length; ) {
    const end = text.indexOf("\n", start) + 1 || text.length;
    lines.push(text.slice(start, end));
    start = end;
  }
  return lines;
}

/** One side of a line comparison. Equal lines have equal ids, on both sides. */
export class Side {
  /** Whether each line is part of a change. Shifted by one, with an unchanged line imagined at either end. */
  readonly #changed: Uint8Array;

  constructor(readonly ids: Int32Array) {
    this.#changed = new Uint8Array(ids.length + 2);
  }

  isChanged(line: number): boolean {
    return this.#changed[line + 1] === 1;
  }

  mark(start: number, end: number, isChanged = true): void {
    this.#changed.fill(isChanged ? 1 : 0, start + 1, end + 1);
  }

  get changeCount(): number {
    return this.#changed.reduce((sum, flag) => sum + flag, 0);
  }
}

/** Numbers the lines of two texts. Lines with the same key count as equal. */
export function sidesOf(
  before: readonly ByteString[],
  after: readonly ByteString[],
  keyOf: (line: ByteString) => ByteString = (line) => line,
): [Side, Side] {
  const ids = new Map<ByteString, number>();
  const number = (lines: readonly ByteString[]): Side => {
    const numbered = new Int32Array(lines.length);
    for (const [place, line] of lines.entries()) {
      const key = keyOf(line);
      let id = ids.get(key);
      if (id === undefined) {
        id = ids.size;
        ids.set(key, id);
      }
      numbered[place] = id;
    }
    return new Side(numbered);
  };
  return [number(before), number(after)];
}
