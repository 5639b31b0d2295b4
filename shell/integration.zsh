function __gwl_run {
  local __gwl_file=$__gwl_directory/$$.$ZSH_SUBSHELL.$RANDOM __gwl_status=0
  typeset -g __gwl_pending=$__gwl_file
  {
    GIT_WORKTREE_LLM_CD_FILE=$__gwl_file __gwl_git "$@" || __gwl_status=$?
  } always {
    # Zsh abandons a function whose command dies of Ctrl-C, but for this block.
    if (( TRY_BLOCK_INTERRUPT > 0 )); then __gwl_status=130; fi
    __gwl_pending=
    __gwl_follow "$__gwl_file" "$__gwl_status" && __gwl_status=0 || __gwl_status=$?
    TRY_BLOCK_INTERRUPT=0 TRY_BLOCK_ERROR=0
  }
  # Now abandon the rest of the command line, as zsh would have.
  if [[ $__gwl_status == 130 && -o interactive && $ZSH_SUBSHELL == 0 ]]; then builtin kill -INT $$; fi
  return "$__gwl_status"
}

# On Ctrl-Z, zsh leaves the rest of a function to a subshell, which cannot move this one.
function __gwl_follow_pending {
  [[ -z ${__gwl_pending-} ]] || __gwl_follow "$__gwl_pending" 0
  __gwl_pending=
}
typeset -ga precmd_functions
precmd_functions=(__gwl_follow_pending "${(@)precmd_functions:#__gwl_follow_pending}")

__gwl_wrap_git "${functions[git]-}" "${aliases[git]-}"

# Fills `reply` with a line for each candidate: its text, a tab and its description. Fails where files are wanted.
function __gwl_candidates {
  local answer
  answer=$(command git-worktree--helper complete "$1" 2>/dev/null) && reply=(${(f)answer})
}

function __gwl_complete {
  local -a reply
  __gwl_candidates "${1:-git ${words[1,CURRENT-1]}} $PREFIX" || { _default; return }
  reply=("${(@)${(@)reply//:/\\:}/$'\t'/:}")
  local -a keys=(${(M)reply:#*=:*}) others=(${reply:#*=:*})
  _describe -t values 'git worktree-llm' others -- keys -S ''
}

# For the completion that git ships (Homebrew installs it), which calls us as it would in bash.
function __gwl_complete_for_git {
  emulate -L zsh
  setopt $_comp_options
  __gwl_complete "${words[1,cword]}"
  _ret=0
}

# For a shell that has not run compinit.
function __gwl_complete_alone {
  emulate -L zsh
  local line cursor
  builtin read -l line
  builtin read -ln cursor
  reply=()
  __gwl_candidates "${line[1,cursor-1]}" && reply=(${reply%%$'\t'*})
}

() {
  emulate -L zsh
  local name
  local -a listed
  # Each completion of git looks for a function of one of these names, and resolves aliases to it.
  for name in ${__gwl_commands%%:*}; do
    functions[_git-$name]=__gwl_complete
    functions[_git_${name//-/_}]=__gwl_complete_for_git
  done
  zstyle -a ':completion:*:*:git:*' user-commands listed || :
  zstyle ':completion:*:*:git:*' user-commands ${listed:|__gwl_commands} $__gwl_commands
  (( $+functions[compdef] )) || compctl -K __gwl_complete_alone + -f git
  unset __gwl_commands
}
