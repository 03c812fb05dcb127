// What `reel expire` has released, and how the steps that name it are read afterwards.
import { splitLines } from "../../bytes.js";
import type { Oid } from "../../git/objects/object.js";
import type { GitRepo } from "../../git/repository.js";
import { type DiskPath, readBytes } from "../../system/disk.js";
import type { Event, FileImage, SpecialEntry } from "../log/events.js";
import type { Step } from "../log/records.js";
import type { State } from "../state/state.js";

/** Each released object; for a tree, with its copy that lacks the released paths. */
export type Substitutes = ReadonlyMap<Oid, Oid | undefined>;

export function parseSubstitutes(text: string): Map<Oid, Oid | undefined> {
  return new Map(splitLines(text).map((line) => [line.slice(0, 40), line.slice(41) || undefined]));
}

export function formatSubstitutes(substitutes: Substitutes): string {
  return [...substitutes].map(([released, copy]) => `${released}${copy ? ` ${copy}` : ""}\n`).join("");
}

/** Gathers the substitutes of all expiries, so that undo need not search the log for them. */
export function substitutesPath({ commonDir }: GitRepo): DiskPath {
  return `${commonDir}/reel/substitutes`;
}

/** Reads steps and states as if the released paths had never been in them. */
export class Redaction {
  constructor(private readonly substitutes: Substitutes) {}

  static of(repo: GitRepo): Redaction {
    return new Redaction(parseSubstitutes(readBytes(substitutesPath(repo)) ?? ""));
  }

  /** The object that stands for `oid`: itself, a copy, or none. */
  standIn(oid: Oid): Oid | undefined {
    let current: Oid | undefined = oid;
    // A copy can be released in its turn. It always holds less than its original, so this ends.
    for (let left = this.substitutes.size; left > 0 && current !== undefined && this.substitutes.has(current); left--) {
      current = this.substitutes.get(current);
    }
    return current;
  }

  steps<Kind extends Step>(steps: readonly Kind[]): readonly Kind[] {
    if (this.substitutes.size === 0) return steps;
    return steps.map((step) => ({ ...step, events: step.events.map((event) => this.#event(event)) }));
  }

  state(state: State): State {
    const { head, refs, files, index } = state;
    return { head, refs, files, index: { tree: this.#tree(index.tree), special: this.#entries(index.special) } };
  }

  #tree(oid: Oid): Oid {
    return this.standIn(oid) ?? oid;
  }

  #entries(entries: readonly SpecialEntry[]): readonly SpecialEntry[] {
    return this.substitutes.size === 0 ? entries : entries.filter(({ oid }) => !this.substitutes.has(oid));
  }

  #event(event: Event): Event {
    const image = (original: FileImage): FileImage => ({
      ...original,
      tree: this.#tree(original.tree),
      raw: this.#tree(original.raw),
    });
    if (event.type === "FilesWritten") return { ...event, from: image(event.from), to: image(event.to) };
    if (event.type === "FilesSeen") return { ...event, ...image(event), missing: this.#tree(event.missing) };
    if (event.type !== "IndexChanged") return event;
    const [removed, added] = [this.#entries(event.removed), this.#entries(event.added)];
    return { ...event, from: this.#tree(event.from), to: this.#tree(event.to), removed, added };
  }
}

export function withoutExpired<Kind extends Step>(repo: GitRepo, steps: readonly Kind[]): readonly Kind[] {
  return Redaction.of(repo).steps(steps);
}
