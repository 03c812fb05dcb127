// Compiled, never run: it compiles only while a program written against release 0.1 would.
import type * as Now from "../../src/index.js";
import type * as Then from "../fixtures/release-0.1/types/index.js";

/** `true`, or the fields that are gone. An optional one can go without harm to assignability. */
type Keeps<Old, New> = [Exclude<keyof Old, keyof New>] extends [never] ? true : Exclude<keyof Old, keyof New>;
/** What a program passed is still taken. */
type Accepts<Old, New> = [Old] extends [New] ? true : false;
type Takes<Old, New> = Accepts<Old, New> | Keeps<Old, New>;
/** What a program is given still fits where it put it. */
type Gives<Old, New> = [New] extends [Old] ? Keeps<Old, New> : false;
/** Arguments and results are compared apart, as the compiler lets the arguments of a method narrow. */
type Calls<Old, New> = [Old, New] extends [(...args: infer A) => infer R, (...args: infer B) => infer S]
  ? Accepts<A, B> | Gives<R, S>
  : false;
type Holds<Check extends true> = Check;
/** The names of the functions that fail `Calls`. */
type Broken<Old, New> = {
  [Name in keyof Old]: Calls<Old[Name], New[Name & keyof New]> extends true ? never : Name;
}[keyof Old];
type None<Names extends never> = Names;

type Node = Then.TreeNode & { readonly extra: number };
/** Without its private field, which makes each class a type apart. */
type Methods<Class> = Pick<Class, keyof Class>;
type Opener = "openRepository" | "initRepository" | "cloneRepository";

export type Functions = [
  None<Broken<Methods<Then.Repository>, Now.Repository>>,
  None<Broken<Omit<typeof Then, Opener | "ReelError">, typeof Now>>,
  Holds<Accepts<Parameters<typeof Then.openRepository>, Parameters<typeof Now.openRepository>>>,
  Holds<Accepts<Parameters<typeof Then.initRepository>, Parameters<typeof Now.initRepository>>>,
  Holds<Accepts<Parameters<typeof Then.cloneRepository>, Parameters<typeof Now.cloneRepository>>>,
  Holds<Gives<Promise<Now.Repository>, ReturnType<(typeof Now)[Opener]>>>,
  Holds<Accepts<ConstructorParameters<typeof Then.ReelError>, ConstructorParameters<typeof Now.ReelError>>>,
];

export type Inputs = [
  Holds<Takes<Then.OpenOptions, Now.OpenOptions>>,
  Holds<Takes<Then.Message, Now.Message>>,
  Holds<Takes<Then.Narrated, Now.Narrated>>,
  Holds<Takes<Then.AddOptions, Now.AddOptions>>,
  Holds<Takes<Then.RemoveOptions, Now.RemoveOptions>>,
  Holds<Takes<Then.MoveOptions, Now.MoveOptions>>,
  Holds<Takes<Then.CleanOptions, Now.CleanOptions>>,
  Holds<Takes<Then.RestoreOptions, Now.RestoreOptions>>,
  Holds<Takes<Then.CommitOptions, Now.CommitOptions>>,
  Holds<Takes<Then.ResetOptions, Now.ResetOptions>>,
  Holds<Takes<Then.SwitchOptions, Now.SwitchOptions>>,
  Holds<Takes<Then.BranchOptions, Now.BranchOptions>>,
  Holds<Takes<Then.TagOptions, Now.TagOptions>>,
  Holds<Takes<Then.StashOptions, Now.StashOptions>>,
  Holds<Takes<Then.UnstashOptions, Now.UnstashOptions>>,
  Holds<Takes<Then.MergeOptions, Now.MergeOptions>>,
  Holds<Takes<Then.RevertOptions, Now.RevertOptions>>,
  Holds<Takes<Then.CherryPickOptions, Now.CherryPickOptions>>,
  Holds<Takes<Then.RebaseOptions, Now.RebaseOptions>>,
  Holds<Takes<Then.ResumeOptions, Now.ResumeOptions>>,
  Holds<Takes<Then.FetchOptions, Now.FetchOptions>>,
  Holds<Takes<Then.PullOptions, Now.PullOptions>>,
  Holds<Takes<Then.PushOptions, Now.PushOptions>>,
  Holds<Takes<Then.TravelOptions, Now.TravelOptions>>,
  Holds<Takes<Then.UndoOptions, Now.UndoOptions>>,
  Holds<Takes<Then.GcOptions, Now.GcOptions>>,
  Holds<Takes<Then.Monitor, Now.Monitor>>,
  Holds<Takes<Then.Files, Now.Files>>,
  Holds<Takes<Then.RenameOptions, Now.RenameOptions>>,
  Holds<Takes<Then.TreeNode, Now.TreeNode>>,
  Holds<Takes<Then.ResumeAction, Now.ResumeAction>>,
  Holds<Takes<Then.CompareRules<Node, Node>, Now.CompareRules<Node, Node>>>,
  Holds<Takes<Then.TreeSource<Node>, Now.TreeSource<Node>>>,
  Holds<Takes<Then.TreeTarget<Node>, Now.TreeTarget<Node>>>,
  Holds<Takes<Then.SyncRules<Node, Node>, Now.SyncRules<Node, Node>>>,
];

export type Outputs = [
  Holds<Gives<Then.Change, Now.Change>>,
  Holds<Gives<Then.Status, Now.Status>>,
  Holds<Gives<Then.Person, Now.Person>>,
  Holds<Gives<Then.Commit, Now.Commit>>,
  Holds<Gives<Then.Staged, Now.Staged>>,
  Holds<Gives<Then.Move, Now.Move>>,
  Holds<Gives<Then.Restored, Now.Restored>>,
  Holds<Gives<Then.Place, Now.Place>>,
  Holds<Gives<Then.Switched, Now.Switched>>,
  Holds<Gives<Then.Tracking, Now.Tracking>>,
  Holds<Gives<Then.Deletion, Now.Deletion>>,
  Holds<Gives<Then.Stashed, Now.Stashed>>,
  Holds<Gives<Then.StashName, Now.StashName>>,
  Holds<Gives<Then.Unstashed, Now.Unstashed>>,
  Holds<Gives<Then.Outcome, Now.Outcome>>,
  Holds<Gives<Then.RefUpdate, Now.RefUpdate>>,
  Holds<Gives<Then.PutBack, Now.PutBack>>,
  Holds<Gives<Then.Reversal, Now.Reversal>>,
  Holds<Gives<Then.Snapshot, Now.Snapshot>>,
  Holds<Gives<Then.Collected, Now.Collected>>,
  Holds<Gives<Then.Verdict, Now.Verdict>>,
  Holds<Gives<Then.Step, Now.Step>>,
  Holds<Gives<Then.CommitNode, Now.CommitNode>>,
  Holds<Gives<Then.Transfer, Now.Transfer>>,
  Holds<Gives<Then.Notice, Now.Notice>>,
  Holds<Gives<Then.Event, Now.Event>>,
  Holds<Gives<Then.ErrorCode, Now.ErrorCode>>,
  Holds<Gives<Then.Progress, Now.Progress>>,
  Holds<Gives<Then.Rename, Now.Rename>>,
  Holds<Gives<Then.Descent, Now.Descent>>,
  Holds<Gives<Then.SyncCounts, Now.SyncCounts>>,
  Holds<Gives<Then.ReelError, Now.ReelError>>,
  Holds<Gives<Then.Projected<number>, Now.Projected<number>>>,
  Holds<Gives<Then.Difference<Node, Node>, Now.Difference<Node, Node>>>,
];
