const MESSAGES = {
  noCommand: "Please enter a command.",
  unknownCommand: "No command with that name exists.",
  operands: "Incorrect operands.",
  notInitialized: "Not in an initialized Gitlet directory.",
  initialized: "A Gitlet version-control system already exists in the current directory.",
  inTheWay: "There is an untracked file in the way; delete it, or add and commit it first.",
  noFile: "File does not exist.",
  nothingToRemove: "No reason to remove the file.",
  blankMessage: "Please enter a commit message.",
  noChanges: "No changes added to the commit.",
  noSuchMessage: "Found no commit with that message.",
  notInCommit: "File does not exist in that commit.",
  noCommit: "No commit with that id exists.",
  noBranchToCheckOut: "No such branch exists.",
  alreadyCurrent: "No need to checkout the current branch.",
  branchExists: "A branch with that name already exists.",
  noBranch: "A branch with that name does not exist.",
  removingCurrent: "Cannot remove the current branch.",
  uncommitted: "You have uncommitted changes.",
  mergingItself: "Cannot merge a branch with itself.",
  remoteExists: "A remote with that name already exists.",
  noRemote: "A remote with that name does not exist.",
  noRemoteDirectory: "Remote directory not found.",
  noRemoteBranch: "That remote does not have that branch.",
  behind: "Please pull down remote changes before pushing.",
} as const;

/** One of Gitlet's own refusals. Unlike a fault, it goes to standard output and the command exits with 0. */
export class Failure extends Error {
  constructor(reason: keyof typeof MESSAGES) {
    super(MESSAGES[reason]);
  }
}
