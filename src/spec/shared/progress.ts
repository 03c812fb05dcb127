/** The dispatcher reads this flag, for every command that has it. */
export const PROGRESS = {
  progress: { help: "report progress even into a pipe; --no-progress reports none" },
} as const;
