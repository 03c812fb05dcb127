import { ReelError } from "../errors.js";

/** Stored bytes that make no sense. Whoever knows which object they belong to catches this and names it. */
export class DamagedData extends ReelError {
  constructor(problem: string) {
    super("corrupt-object", problem);
  }
}

export function unlessDamaged<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch (error) {
    if (error instanceof DamagedData) return undefined;
    throw error;
  }
}

/** The most that is held in memory as one piece. Larger blobs can only be streamed. */
const MAX_OBJECT_SIZE = 2 ** 31 - 1;

export function checkFitsInMemory(size: number): void {
  if (size <= MAX_OBJECT_SIZE) return;
  throw new ReelError("limit-exceeded", `an object of ${size} bytes is over the 2 GiB that can be held in memory`);
}
