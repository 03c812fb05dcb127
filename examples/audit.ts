// A projection of the log: who has moved each branch, and by which command.
import { type Event, openRepository, type Projected, type Step } from "git-reel";

type Moves = Readonly<Record<string, readonly string[]>>;

function reduce(moves: Moves, event: Event, { actor, command }: Step): Moves {
  if (event.type !== "RefMoved" || !event.ref.startsWith("refs/heads/")) return moves;
  return { ...moves, [event.ref]: [...(moves[event.ref] ?? []), `${actor.name}: ${command}`] };
}

/** Given its own earlier result, this reads only what has happened since. */
export async function branchMoves(
  directory: string,
  saved: Projected<Moves> = { state: {} },
): Promise<Projected<Moves>> {
  await using repo = await openRepository(directory);
  return await repo.project(reduce, saved);
}
