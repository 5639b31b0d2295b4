# A child cannot move its shell. So `git` names a file in the environment, and goes to the path that a command leaves there.

set -g __gwl_directory $HOME/.local/state/git-worktree-llm/shell
test -n "$XDG_STATE_HOME"; and set __gwl_directory $XDG_STATE_HOME/git-worktree-llm/shell
test -d $__gwl_directory; or command mkdir -p -m 700 $__gwl_directory 2>/dev/null

# Also an event handler, in case a Ctrl-C has cancelled the `git` function.
function __gwl_follow --on-event fish_postexec
    set -l file $__gwl_pending
    set -e __gwl_pending
    test -f "$file"; or return 0
    read -lz destination <$file
    command rm -f -- $file $file.status
    set -l previous $PWD
    test -n "$destination" -a "$destination" != "$PWD"; and builtin cd -- $destination; or return 0
    # What fish's own cd function records, so that `cd -` leads back.
    set -q dirprev; or set -g dirprev
    set -a dirprev $previous
    set -e dirnext
    set -g __fish_cd_direction prev
end

# Keeps what `git` meant until now as __gwl_git.
if functions -q git; and not functions git | string match -q '*__gwl_*'
    functions -e __gwl_git
    functions -c git __gwl_git
else if not functions -q __gwl_git
    function __gwl_git
        command git $argv
    end
end

function git --description 'git, which follows git-worktree-llm to the worktree'
    # Git hands --help to man, and only some package managers put the pages where man looks.
    if test "$argv[2]" = --help; and contains -- $argv[1] $__gwl_names
        command -q man; and command man -w git-$argv[1] &>/dev/null; or set argv $argv[1] -h
    end
    set -l git_status
    # A command substitution runs in this very shell, and must not move it.
    if contains -- "$argv[1]" $__gwl_builtins; or status is-command-substitution
        __gwl_git $argv
        set git_status $status
    else
        set -l file $__gwl_directory/$fish_pid.(random)
        set -g __gwl_pending $file
        GIT_WORKTREE_LLM_CD_FILE=$file __gwl_git $argv
        set git_status $status
        # Git dies of a Ctrl-C even if the agent survived it and ended well later.
        test $git_status -gt 128 -a -s $file.status; and read git_status <$file.status
        __gwl_follow
    end
    # Ctrl-C ends only the innermost function. Abandon the rest of the command line, as fish would without this function.
    test $git_status -eq 130; and status is-interactive; and command kill -INT $fish_pid
    return $git_status
end

function __gwl_complete
    command git-worktree--helper complete (commandline -cp | string collect) 2>/dev/null
    or __fish_complete_path (commandline -ct)
end

# The two conditions come with fish's completion of git, and know git's aliases.
for __gwl_command in $__gwl_commands
    set -l parts (string split -m 1 : -- $__gwl_command)
    complete -c git -f -n __fish_git_needs_command -a $parts[1] -d $parts[2]
    # That completion also asks the executable's, which would offer files.
    complete -c git-$parts[1] -f
end
complete -c git -f -k -n "__fish_git_using_command $__gwl_names" -a '(__gwl_complete)'
set -e __gwl_command
set -e __gwl_commands
