# A child cannot move its shell. So a command is given a file, and the shell goes to the path that it leaves there.

def --env __gwl_follow [] {
  let file = $env.__gwl_pending? | default ''
  $env.__gwl_pending = ''
  if $file == '' { return }
  # In a directory that has been removed, Nushell refuses every command that takes a path, but for cd.
  if (try { ls --directory . | is-empty } catch { true }) { cd / }
  if not ($file | path exists) { return }
  let destination = open --raw $file
  rm --force --permanent $file $'($file).status'
  if ($destination | path exists) { cd $destination }
}

# Nushell does this much to a program's arguments, but not to those of a wrapper.
def __gwl_word [word: string] {
  if $word starts-with '~/' { return ($word | path expand --no-symlink) }
  $word | str replace --regex r#'(?s)^(-[\w-]+=?)(["'])(.*)\2$'# '${1}${3}'
}

def --env __gwl_run [command: list<string>, typed: list<string>] {
  let input = $in
  let words = $command ++ ($typed | each {|word| __gwl_word $word })
  # Only a function's last command can write to a pipe, so output that is data leaves the shell where it is.
  if '--json' in $typed or '--no-cd' in $typed {
    if $input == null { ^git ...$words } else { $input | ^git ...$words }
  } else {
    let state = $env.XDG_STATE_HOME? | default --empty ($env.HOME | path join .local state)
    let directory = $state | path join git-worktree-llm shell
    mkdir $directory
    let file = $directory | path join (random uuid)
    $env.__gwl_pending = $file
    let status = try {
      with-env {GIT_WORKTREE_LLM_CD_FILE: $file} {
        if $input == null { ^git ...$words } else { $input | ^git ...$words }
      }
      0
    } catch {|error| $error.exit_code? | default 130 }
    __gwl_follow
    # A function can end with a status only through a program.
    if $status != 0 { ^sh -c 'exit "$0"' (if $status < 0 { 128 - $status } else { $status }) }
  }
}

# Ctrl-C abandons a function before it has followed.
$env.config.hooks.pre_prompt = $env.config.hooks.pre_prompt? | default [] | append {|| __gwl_follow }

# Null asks for the names of files.
def __gwl_complete [words: list<string>] {
  let answer = ^git-worktree--helper complete ($words | str join ' ') | complete
  if $answer.exit_code != 0 { return null }
  $answer.stdout | lines | parse "{value}\t{description}" | update value {|row|
    if $row.value =~ '^[\w@%+=:,./-]+$' { $row.value } else { $row.value | to json }
  }
}
