import { defineCommand } from "../../spec/command.js";

export const spec = defineCommand({
  summary: "Find the best common ancestors of commits",
  usage: [
    "merge-base [--all] <commit> <commit>...",
    "merge-base [--all] --octopus <commit>...",
    "merge-base --independent <commit>...",
    "merge-base --is-ancestor <commit> <commit>",
    "merge-base --fork-point <ref> [<commit>]",
  ],
  example: "reel merge-base main topic",
  options: {
    all: { short: "a", help: "show every best common ancestor, not just one" },
    octopus: { help: "find the ancestors that all the commits share", negation: "ignored" },
    independent: { help: "show the commits that no other one contains", negation: "ignored" },
    "is-ancestor": { help: "exit with 0 if the second commit contains the first, else with 1", negation: "ignored" },
    "fork-point": { help: "find where the commit branched from any past value of the ref", negation: "ignored" },
  },
});
