// What a call tells on the way.

/** A ref in a fetch or push. */
export interface Transfer {
  /** Its name on the side that sends; null for a deletion. */
  readonly source: string | null;
  /** Its name on the side that receives; null if it was only fetched into FETCH_HEAD. */
  readonly destination: string | null;
  readonly from: string | null;
  readonly to: string | null;
  /** "rejected" is reel's own refusal, and "declined" the remote's. */
  readonly change: "none" | "new" | "fast-forward" | "forced" | "deleted" | "rejected" | "declined";
  readonly reason: string | null;
}

/** Later releases may add kinds. */
export type Notice =
  /** A line that Git prints too. The wording may change. */
  | { readonly kind: "message"; readonly level: "progress" | "result" | "advice"; readonly text: string }
  /** A merge is finished; these are the trees before and after it. */
  | { readonly kind: "merged"; readonly from: string; readonly to: string }
  /** merge.renameLimit cut the search for renames short. */
  | { readonly kind: "rename-limit"; readonly needed: number }
  | { readonly kind: "committed"; readonly commit: string; readonly hasEarlierDate: boolean }
  /** A commit was left out, as its change is upstream already. */
  | { readonly kind: "dropped"; readonly commit: string }
  | { readonly kind: "executing"; readonly command: string }
  /** A rebase put local changes aside, brought them back, or left them in the stash list. */
  | { readonly kind: "autostash"; readonly state: "created" | "applied" | "stored"; readonly stash: string }
  | {
      readonly kind: "rebased";
      /** The full name, or null for a detached HEAD. */
      readonly ref: string | null;
      /** Other branches that moved along. */
      readonly updatedRefs: readonly string[];
    }
  | { readonly kind: "up-to-date"; readonly branch: string | null }
  /** The next of several remotes is being fetched. */
  | { readonly kind: "fetching"; readonly remote: string }
  | { readonly kind: "fetched" | "pushed"; readonly url: string; readonly refs: readonly Transfer[] }
  | { readonly kind: "tracking"; readonly branch: string; readonly upstream: string };
