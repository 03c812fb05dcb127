import type { ByteString } from "../../bytes.js";
import {
  type DecoratedRefs,
  type Decoration,
  loadDecorations,
  loadNotes,
  type Notes,
} from "../../engine/reading/log/annotations.js";
import type { LogEntry } from "../../engine/reading/log/log.js";
import type { ReflogPlace } from "../../engine/reading/log/reflog.js";
import { dateFormatter } from "../../git/dates/format.js";
import type { Signature } from "../../git/identity.js";
import type { Oid } from "../../git/objects/object.js";
import { shortRefName } from "../../git/refs/names.js";
import type { GitRepo } from "../../git/repository.js";
import { abbreviator } from "../../git/revisions/abbreviate.js";
import { loadMailmap } from "../../git/text/mailmap.js";
import { parseColor, RESET } from "../text/color-spec.js";

export interface CommitOptions {
  readonly color: boolean;
  /** A value of `--date`; undefined leaves it to the format. */
  readonly date: ByteString | undefined;
  readonly abbreviatesCommit: boolean;
  readonly abbreviationLength: number | undefined;
  readonly decorate: "short" | "full" | false;
  readonly usesMailmap: boolean;
  readonly showsNotes: boolean;
  readonly showsParents: boolean | undefined;
  /** Whether reflog entries are named by date rather than by number. */
  readonly datesReflog: boolean | undefined;
  readonly decoratedRefs: DecoratedRefs;
  readonly marks: "sides" | "cherries" | undefined;
  /** A graph draws the marks itself. */
  readonly hasGraph: boolean | undefined;
}

/** Where a commit stands in `A...B`. */
export function sideMark({ isLeft, isOnBothSides }: LogEntry): string {
  return isOnBothSides ? "=" : isLeft ? "<" : ">";
}

type Slot = Decoration["kind"] | "commit";

const SLOT_COLORS: Readonly<Record<Slot, readonly [setting: string, usual: string]>> = {
  commit: ["color.diff.commit", "yellow"],
  head: ["color.decorate.HEAD", "bold cyan"],
  branch: ["color.decorate.branch", "bold green"],
  remote: ["color.decorate.remoteBranch", "bold red"],
  tag: ["color.decorate.tag", "bold yellow"],
  stash: ["color.decorate.stash", "bold magenta"],
  other: ["color.decorate.none", "reset"],
  grafted: ["color.decorate.grafted", "bold blue"],
};

/** What every commit format draws on. Refs, notes and the mailmap are read only if a format asks for them. */
export class CommitStyle {
  readonly abbreviate: (oid: Oid) => string;
  readonly #colors = new Map<Slot, ByteString>();
  #mailmap: ((who: Signature) => Signature) | undefined;
  #decorations: ReadonlyMap<Oid, readonly Decoration[]> | undefined;
  #notes: Notes | undefined;

  constructor(
    readonly repo: GitRepo,
    readonly options: CommitOptions,
  ) {
    this.abbreviate = abbreviator(repo, options.abbreviationLength);
  }

  get notes(): Notes {
    this.#notes ??= loadNotes(this.repo);
    return this.#notes;
  }

  properName(who: Signature): Signature {
    this.#mailmap ??= loadMailmap(this.repo);
    return this.#mailmap(who);
  }

  paint(slot: Slot, text: ByteString, isColored: boolean): ByteString {
    if (!isColored) return text;
    const [setting, usual] = SLOT_COLORS[slot];
    const color = this.#colors.get(slot) ?? parseColor(this.repo.config.get(setting) ?? usual);
    this.#colors.set(slot, color);
    return color + text + RESET;
  }

  /** What stands before a commit's id, or for the commit in a graph. */
  mark(entry: LogEntry): string {
    const { marks, hasGraph } = this.options;
    if (marks === "sides" || entry.isOnBothSides) return sideMark(entry);
    return hasGraph ? "*" : marks ? "+" : "";
  }

  /** As in `HEAD@{2}`. */
  selector({ ref, index, who, chosenBy }: ReflogPlace, isShort = false): ByteString {
    const { date = "default", datesReflog } = this.options;
    const isDated = chosenBy ? chosenBy === "date" : datesReflog;
    const name = isShort ? shortRefName(ref).replace(/^refs\//, "") : ref;
    return `${name}@{${isDated ? dateFormatter(date, this.repo.environment)(who.when) : index}}`;
  }

  /** As in ` (HEAD -> main, tag: v1)`; empty if no ref points at the commit. */
  decorations(oid: Oid, isColored: boolean, open = " (", close = ")"): ByteString {
    this.#decorations ??= loadDecorations(this.repo, this.options.decoratedRefs);
    const decorations = this.#decorations.get(oid);
    if (!decorations) return "";
    const paint = (slot: Slot, text: ByteString): ByteString => this.paint(slot, text, isColored);
    const spell = (name: ByteString): ByteString => (this.options.decorate === "full" ? name : shortRefName(name));
    const labels = decorations.map(({ kind, name, branch }) =>
      branch
        ? paint(kind, `${name} -> `) + paint("branch", spell(branch))
        : paint(kind, (kind === "tag" ? "tag: " : "") + spell(name)),
    );
    return paint("commit", open) + labels.join(paint("commit", ", ")) + paint("commit", close);
  }
}
