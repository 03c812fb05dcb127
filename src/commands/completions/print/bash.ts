import { BRANCH_NAMES, type CommandOutline, GLOBAL_VALUE_OPTIONS, REMOTE_NAMES } from "./outline.js";

function caseOf({ name, subcommands, options, takesBranches, takesRemote }: CommandOutline): string {
  const spellings = options.flatMap((option) => option.spellings).join(" ");
  return `    ${name}) subcommands='${subcommands.join(" ")}' branches=${takesBranches ? 1 : ""} remote=${takesRemote ? 1 : ""} options='${spellings}' ;;`;
}

export function bashScript(commands: readonly CommandOutline[]): string {
  return `# Completion for reel. In ~/.bashrc: eval "$(reel completions bash)"
_reel() {
  local word=\${COMP_WORDS[COMP_CWORD]} at=1 subcommands= branches= remote= options= name place=()
  COMPREPLY=()
  while ((at < COMP_CWORD)); do
    case \${COMP_WORDS[at]} in
      ${GLOBAL_VALUE_OPTIONS.join(" | ")})
        [[ \${COMP_WORDS[at]} == -C ]] && place+=(-C "\${COMP_WORDS[at + 1]/#\\~/$HOME}")
        ((at += 2))
        # Bash makes three words of name=value.
        [[ \${COMP_WORDS[at - 1]-} == = ]] && ((at += 1))
        [[ \${COMP_WORDS[at]-} == = ]] && ((at += 2)) ;;
      -* | help) ((at += 1)) ;;
      *) break ;;
    esac
  done
  ((at > COMP_CWORD)) && return
  if ((at == COMP_CWORD)); then
    COMPREPLY=($(compgen -W '${commands.map(({ name }) => name).join(" ")}' -- "$word"))
    return
  fi
  [[ " \${COMP_WORDS[*]:at:COMP_CWORD-at} " == *" -- "* ]] && return
  case \${COMP_WORDS[at]} in
${commands.map(caseOf).join("\n")}
  esac
  for name in "\${COMP_WORDS[@]:at+1:COMP_CWORD-at-1}"; do [[ $name == -* ]] || remote=; done
  if [[ $word == -* ]]; then
    COMPREPLY=($(compgen -W "$options" -- "$word"))
  elif [[ $subcommands ]] && ((COMP_CWORD == at + 1)); then
    COMPREPLY=($(compgen -W "$subcommands" -- "$word"))
  elif [[ $branches ]]; then
    # Not compgen -W, which would run a command in a branch's name.
    while IFS= read -r name; do
      printf -v name %q "$name"
      [[ $name == "$word"* ]] && COMPREPLY+=("$name")
    done < <(if [[ $remote ]]; then reel "\${place[@]}" ${REMOTE_NAMES}; else reel "\${place[@]}" ${BRANCH_NAMES}; fi)
  fi
  return 0
}
complete -o default -F _reel reel
`;
}
