# A child cannot move its shell. So `git` names a file in the environment, and goes to the path that a command leaves there.

__gwl_directory=${XDG_STATE_HOME:-$HOME/.local/state}/git-worktree-llm/shell
[[ -d $__gwl_directory ]] || command mkdir -p -m 700 "$__gwl_directory" 2>/dev/null || :

# Changes to the directory in file $1, if there is one, and returns the true exit status in place of git's, $2.
function __gwl_follow {
  [[ -f $1 ]] || return "$2"
  local __gwl_destination='' __gwl_status=$2
  IFS= builtin read -r -d '' __gwl_destination <"$1" || :
  # Git dies of a Ctrl-C even if the agent survived it and ended well later.
  if [[ $2 -gt 128 && -s $1.status ]]; then IFS= builtin read -r __gwl_status <"$1.status" || :; fi
  command rm -f -- "$1" "$1.status"
  [[ -z $__gwl_destination ]] || builtin cd -- "$__gwl_destination" || :
  return "$__gwl_status"
}

# Keeps what `git` meant until now as __gwl_git. $1 is the body of a function and $2 the text of an alias, if any.
function __gwl_keep_git {
  if [[ -n $2 && " $2 " != *' git '* || $2 == command\ * ]]; then
    builtin eval "function __gwl_git { $2 \"\$@\"; }"
    builtin unalias git
  elif [[ -n $1 && $1 != *__gwl_* ]]; then
    builtin eval "function __gwl_git { $1
}"
  elif ! builtin typeset -f __gwl_git >/dev/null; then
    # Under `set -e`, bash 3.2 ends the shell when `command` fails, even before a `||`. A subshell ends in its place.
    function __gwl_git { if [[ $- == *e* ]]; then (command git "$@"); else command git "$@"; fi; }
  fi
}

function __gwl_wrap_git {
  __gwl_keep_git "$@"
  function git {
    # Agents and `export -f` copy this function to shells that lack the rest. Another wrapper may also call it back.
    if [[ -z ${__gwl_builtins-} || -n ${__gwl_running-} ]]; then
      command git "$@"
      return
    fi
    local __gwl_running=1
    # Git hands --help to man, and only some package managers put the pages where man looks.
    if [[ ${2-} == --help && " $__gwl_names " == *" $1 "* ]] && ! (command man -w "git-$1") >/dev/null 2>&1; then
      builtin set -- "$1" -h
    fi
    if [[ " $__gwl_builtins " == *" ${1-} "* ]]; then __gwl_git "$@"; else __gwl_run "$@"; fi
  }
}
