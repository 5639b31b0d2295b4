function __gwl_run {
  local __gwl_file=$__gwl_directory/${BASHPID:-$$}.$RANDOM __gwl_status=0
  # At any later level, bash abandons a function whose command dies of Ctrl-C.
  local BASH_COMPAT=32
  GIT_WORKTREE_LLM_CD_FILE=$__gwl_file __gwl_git "$@" || __gwl_status=$?
  __gwl_follow "$__gwl_file" "$__gwl_status" && return
  __gwl_status=$?
  # Now abandon the rest of the command line, as bash would have.
  if [[ $__gwl_status == 130 && $- == *i* && $BASH_SUBSHELL == 0 ]]; then builtin kill -INT $$; fi
  return "$__gwl_status"
}

if builtin declare -F git >/dev/null; then __gwl_function=$(builtin declare -f git); else __gwl_function=; fi
__gwl_alias=
if builtin alias git >/dev/null 2>&1; then
  # This prints the alias as an assignment, with its text quoted.
  __gwl_alias=$(builtin alias git)
  builtin eval "__gwl_alias=${__gwl_alias#*=}"
fi
__gwl_wrap_git "${__gwl_function#*\(\)}" "$__gwl_alias"
unset __gwl_function __gwl_alias

# Bash 3.2, which macOS has, cannot change these options. It then offers files where nothing else fits.
function __gwl_completion_options {
  if ((BASH_VERSINFO[0] >= 4)); then builtin compopt "$@" 2>/dev/null || :; fi
}

function __gwl_complete {
  local line=${COMP_LINE:0:COMP_POINT} answer candidate IFS=$' \t\n'
  COMPREPLY=()
  answer=$(command git-worktree--helper complete "$line" 2>/dev/null) || { __gwl_completion_options +o nospace; return 0; }
  __gwl_completion_options +o default +o bashdefault
  # Bash replaces only what follows the last = or : of the word.
  local word=${line##* }
  local kept=${word%"${word##*[=:]}"}
  while IFS=$'\t' builtin read -r candidate _; do
    [[ -n $candidate ]] || continue
    builtin printf -v candidate '%q' "${candidate#"$kept"}"
    [[ $candidate == *= ]] || candidate+=' '
    COMPREPLY+=("$candidate")
  done <<<"$answer"
}

# Stands in for git's own completion, or makes way for it if bash-completion can load it.
function __gwl_complete_alone {
  local loader
  for loader in _comp_complete_load _completion_loader; do
    builtin declare -F "$loader" >/dev/null && { "$loader" git; return; }
  done
  __gwl_complete
}

# Git's completion looks for a function of this name, and resolves aliases to it.
for __gwl_command in "${__gwl_commands[@]%%:*}"; do
  builtin eval "function _git_${__gwl_command//-/_} { __gwl_complete; }"
done
unset __gwl_command __gwl_commands
builtin complete -p git >/dev/null 2>&1 || builtin complete -o default -o nospace -F __gwl_complete_alone git
