import { BRANCH_NAMES, type CommandOutline, GLOBAL_VALUE_OPTIONS, REMOTE_NAMES } from "./outline.js";

function described(word: string, description: string): string {
  return `'${word}:${description.replaceAll("'", "'\\''")}'`;
}

function caseOf({ name, subcommands, options, takesBranches, takesRemote }: CommandOutline): string {
  const list = options.flatMap(({ spellings, help }) => spellings.map((spelling) => described(spelling, help)));
  return `    ${name}) subcommands=(${subcommands.join(" ")}) branches=${takesBranches ? 1 : ""} remote=${takesRemote ? 1 : ""} flags=(
      ${list.join("\n      ")}
    ) ;;`;
}

export function zshScript(commands: readonly CommandOutline[]): string {
  return `#compdef reel
# Completion for reel. In ~/.zshrc, after compinit: eval "$(reel completions zsh)"
_reel() {
  local at=2 branches= remote=
  local -a names subcommands flags place
  while ((at < CURRENT)); do
    case $words[at] in
      ${GLOBAL_VALUE_OPTIONS.join(" | ")})
        [[ $words[at] == -C ]] && place+=(-C "\${\${(Q)words[at + 1]}/#\\~/$HOME}")
        ((at += 2)) ;;
      -* | help) ((at += 1)) ;;
      *) break ;;
    esac
  done
  if ((at == CURRENT)); then
    names=(
      ${commands.map(({ name, summary }) => described(name, summary)).join("\n      ")}
    )
    _describe command names
    return
  fi
  if ((at > CURRENT || \${words[(i)--]} < CURRENT)); then
    _files
    return
  fi
  case $words[at] in
${commands.map(caseOf).join("\n")}
  esac
  if [[ $PREFIX == -* ]]; then
    _describe option flags
  elif (($#subcommands && CURRENT == at + 1)); then
    compadd -a subcommands
  elif [[ -n $remote ]] && ((\${words[(ib:at + 1:)[^-]*]} >= CURRENT)); then
    compadd -- \${(f)"$(reel $place ${REMOTE_NAMES})"}
  else
    [[ -n $branches ]] && names=(\${(f)"$(reel $place ${BRANCH_NAMES})"})
    compadd -a names || _files
  fi
}
if [[ $zsh_eval_context[-1] == loadautofunc ]]; then _reel "$@"; else compdef _reel reel; fi
`;
}
