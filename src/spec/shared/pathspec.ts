/** A command with these flags passes its arguments through `withListedPaths`, in terminal/arguments/listed-paths.ts. */
export const PATHSPEC_OPTIONS = {
  "pathspec-from-file": { value: "file", help: "read the paths from a file, one a line; - is standard input" },
  "pathspec-file-nul": { help: "the paths in that file end with NUL, and are not quoted" },
} as const;
