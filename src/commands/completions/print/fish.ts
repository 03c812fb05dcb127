import { BRANCH_NAMES, type CommandOutline, GLOBAL_VALUE_OPTIONS, REMOTE_NAMES } from "./outline.js";

function quoted(text: string): string {
  return `'${text.replace(/['\\]/g, "\\$&")}'`;
}

function linesOf({ name, summary, subcommands, options, takesBranches, takesRemote }: CommandOutline): string[] {
  const within = `complete -c reel -n '__reel_in ${name}'`;
  return [
    `complete -c reel -n 'not __reel_words >/dev/null' -f -a ${name} -d ${quoted(summary)}`,
    ...(subcommands.length > 0 ? [`${within} -n __reel_at_first -f -a '${subcommands.join(" ")}'`] : []),
    ...(takesBranches ? [`${within} -a '(__reel_names${takesRemote ? " remote" : ""})'`] : []),
    ...options.map(({ spellings, help, needsValue }) => {
      const names = spellings.map((word) => (word.startsWith("--") ? `-l ${word.slice(2)}` : `-s ${word.slice(1)}`));
      return `${within} ${names.join(" ")}${needsValue ? " -r" : ""} -d ${quoted(help)}`;
    }),
  ];
}

export function fishScript(commands: readonly CommandOutline[]): string {
  return `# Completion for reel: reel completions fish > ~/.config/fish/completions/reel.fish
# Prints the finished words from the command's name on, and fails if there are none.
function __reel_words
    set -l words (commandline -opc)[2..]
    while string match -qr -- '^(-|help$)' "$words[1]"
        contains -- $words[1] ${GLOBAL_VALUE_OPTIONS.join(" ")}; and set -e words[1]
        set -e words[1]
    end
    set -q words[1]; and printf '%s\\n' $words
end
function __reel_in
    set -l words (__reel_words)
    test "$words[1]" = $argv[1]
end
function __reel_at_first
    test (count (__reel_words)) = 1
end
function __reel_names
    set -l words (commandline -opc)
    contains -- -- $words; and return
    set -l place
    test "$words[2]" = -C; and set place -C (string replace -r '^~' $HOME -- $words[3])
    if set -q argv[1]; and test (count (string match -v -- '-*' (__reel_words))) = 1
        reel $place ${REMOTE_NAMES}
    else
        reel $place ${BRANCH_NAMES}
    end
end
${commands.flatMap(linesOf).join("\n")}
`;
}
