import type { ByteString } from "../../bytes.js";
import type { Index } from "../../git/index/index.js";
import type { Oid } from "../../git/objects/object.js";
import type { GitRepo } from "../../git/repository.js";
import type { Invocation } from "../../history/transact.js";

/** What a command's work is given, by the command line and by the library alike. Its strings are bytes. */
export interface Scope {
  readonly repo: GitRepo;
  /** What the log records. Asking for it fails where a setting forbids every change. */
  readonly invocation: Invocation;
  /** Set where the bytes are a program's strings in UTF-8, and not what a user typed in an encoding of their own. */
  readonly isUnicode?: true;
}

/** A commit that is being prepared, as `status` needs it. */
export interface Preview {
  readonly index: Index;
  /** The first parent. */
  readonly base: Oid | null;
}

/** What only the command line passes, as it has a terminal, and a user who can work an editor. */
export interface AtTerminal {
  /** Gives the text that the editor shows below a commit's message. */
  readonly describe?: (preview: Preview) => Promise<ByteString>;
  /** Gives the patch that the editor shows at the end, from the trees before and after. */
  readonly showPatch?: ((from: Oid, to: Oid) => Promise<ByteString>) | undefined;
  /** The values of `commit --trailer`. */
  readonly trailers?: readonly ByteString[] | undefined;
  /** The absolute path of a file that takes the place of `commit.template`. */
  readonly template?: ByteString | undefined;
  /** Takes the place of `commit.status`. */
  readonly showsStatus?: boolean | undefined;
  /** Whether to open the editor on a message. Undefined leaves it to the operation. */
  readonly edit?: boolean | undefined;
  /** Open the editor on a rebase's list. */
  readonly editsTodo?: boolean | undefined;
  /** A rebase remembers this, for the git that may continue it. */
  readonly isQuiet?: boolean | undefined;
  readonly onNothingToCommit?: (preview: Preview) => Promise<void>;
  readonly onRemoteText?: (text: ByteString) => void;
}
