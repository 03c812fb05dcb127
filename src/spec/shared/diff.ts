// The flags of every command that shows differences. terminal/diff reads them.

export const DIFF_OUTPUT_OPTIONS = {
  patch: { short: "pu", help: "show the changed lines" },
  unified: { short: "U", attached: "n", help: "show this many lines of context (3 unless given); implies -p" },
  stat: { attached: "width", help: "count the changed lines of each file, with a bar" },
  numstat: { help: "count added and deleted lines, for scripts" },
  shortstat: { help: "show only the totals" },
  summary: { help: "list creations, deletions, renames and changes of mode" },
  raw: { help: "list paths with their modes and ids" },
  "name-status": { help: "show each path with a letter for its change" },
  "name-only": { help: "show only the paths" },
  "diff-filter": { value: "letters", help: "show only these kinds of change (ACDMRTU); lower case leaves a kind out" },
  z: { short: "z", shortOnly: true, help: "end fields with NUL, and do not quote paths" },
  color: { attached: "when", help: "always, never or auto" },
  "ignore-all-space": { short: "w", help: "ignore white space" },
  "ignore-space-change": { short: "b", help: "ignore changes in the amount of white space" },
  "ignore-space-at-eol": { help: "ignore white space at the ends of lines" },
  "ignore-cr-at-eol": { help: "ignore carriage returns at the ends of lines" },
  "diff-algorithm": { value: "name", help: "myers, minimal, patience or histogram" },
  minimal: { help: "find the smallest diff" },
  patience: { help: "use the patience algorithm" },
  histogram: { help: "use the histogram algorithm" },
  "indent-heuristic": { help: "place changes by their indentation (the default)" },
  text: { short: "a", help: "treat every file as text" },
  binary: { help: "give binary files in a form that can be applied; implies -p" },
  textconv: { help: "run the textconv programs that attributes name (the default)" },
  "full-index": { help: "show whole ids in patches" },
  abbrev: { attached: "digits", help: "shorten ids to no fewer digits; --no-abbrev shows them whole in --raw" },
  "no-prefix": { help: "leave out a/ and b/" },
  "src-prefix": { value: "prefix", help: "show this instead of a/" },
  "dst-prefix": { value: "prefix", help: "show this instead of b/" },
} as const;

export const DIFF_EXTRA_OPTIONS = {
  S: { short: "S", shortOnly: true, value: "text", help: "show changes to how often the text occurs in a file" },
  G: { short: "G", shortOnly: true, value: "pattern", help: "show changes that add or remove a line that matches" },
  "regexp-ignore-case": { short: "i", help: "ignore case in patterns" },
  "pickaxe-regex": { help: "read the text of -S as an extended regular expression" },
  "pickaxe-all": { help: "show every changed file, if -S or -G finds one" },
  "word-diff": { attached: "mode", help: "mark changed words: plain, color, porcelain or none" },
  "word-diff-regex": { value: "pattern", help: "say what a word is; implies --word-diff", negation: "ignored" },
  "color-words": {
    attached: "pattern",
    help: "short for --word-diff=color --word-diff-regex=<pattern>",
    negation: "ignored",
  },
  check: { help: "report faulty white space and conflict markers, and exit with 2 if there are any" },
  relative: { attached: "directory", help: "show only what is in this directory, with paths from there" },
  "no-ext-diff": { help: "run no external diff program (reel never does)" },
} as const;

export const RENAME_OPTIONS = {
  "find-renames": {
    short: "M",
    attached: "n",
    help: "pair files that are at least this alike (50% unless given)",
    negation: "ignored",
  },
  "find-copies": { short: "C", attached: "n", help: "find copies of changed files too", negation: "ignored" },
  "find-copies-harder": { help: "find copies of unchanged files too; so does -C given twice" },
  "no-renames": { help: "show a rename as a deletion and an addition" },
  l: {
    short: "l",
    shortOnly: true,
    value: "n",
    help: "search only if at most n squared pairs are left (no limit unless given)",
  },
} as const;
