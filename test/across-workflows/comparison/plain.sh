# What a careful user of plain git would type in place of each of our commands. Each function starts in $MAIN, and
# exits with the status that our command should have. Under `plain.*`, git's config holds what that user remembers.

has() { case " $FLAGS " in *" $1 "*) ;; *) return 1 ;; esac; }
tip() { git rev-parse -q --verify "$1"; }
contains() { git merge-base --is-ancestor "$2" "$1"; }
is_dirty() { [ -n "$(git status --porcelain -- ':!lib')" ] || ! git diff --cached --quiet || wants_library; }

wants_library() {
  is submodules && ! git diff --quiet -- lib &&
    [ "$(cat "$(git rev-parse --git-dir)/wanted-library" 2>/dev/null)" = "$(git -C lib rev-parse HEAD)" ] &&
    git -C lib merge-base --is-ancestor "$(git rev-parse :lib)" HEAD
}

follow_library() { # <the commit that HEAD was at>
  git diff --quiet "$1" HEAD -- lib || git submodule -q update
}

# True if main has the branch's work, and it has some.
is_merged() {
  [ "$(git config "plain.$1.landed")" != "$(tip "$1")" ] || return 0
  [ "$(git config "plain.$1.start")" != "$(tip "$1")" ] &&
    { contains main "$1" || [ "$(git merge-tree --write-tree main "$1")" = "$(tip main^{tree})" ]; }
}

delete_branch() {
  git branch -qD "$1"
  git config --remove-section "plain.$1"
}

commit_all() {
  if wants_library; then git add lib; fi
  git add -A -- ':!lib'
  git diff --cached --quiet || git commit -qm "Work on step $STEP"
}

rebase() { # <branch> <onto>
  local before start
  before=$(tip HEAD) start=$(own_start "$1" "$2")
  git rebase -q --onto "$2" "$start" || while [ -d "$(git rev-parse --git-path rebase-merge)" ]; do
    has resolve || { git rebase --abort && return 3; }
    resolve_conflicts
    git add -A -- ':!lib'
    GIT_EDITOR=true git rebase --continue || true
  done
  [ "$start" = "$before" ] && ! has sync || git config "plain.$1.start" "$(tip "$2")"
  follow_library "$before"
}

# Where the branch's own commits begin, also if `git pull --rebase` has rewritten those that it started from.
own_start() { # <branch> <onto>
  local meeting start
  meeting=$(git merge-base "$1" "$2") start=$(git config "plain.$1.start")
  if contains "$1" "$start" && contains "$start" "$meeting"; then echo "$start"; else echo "$meeting"; fi
}

fast_forward_main() {
  cd "$MAIN"
  local before
  before=$(tip HEAD)
  # Git would bring back a file whose deletion is not staged, but that is uncommitted work too.
  ! git diff --name-only --no-renames --diff-filter=d HEAD "$1" | grep -qFxf <(git ls-files --deleted) || return 1
  git merge -q --ff-only --no-overwrite-ignore "$1" && follow_library "$before"
}

create() {
  [ ! -d "$WORKTREES/$1" ] || return 0
  if ! tip "$1" || [ "$(git config "plain.$1.landed")" = "$(tip "$1")" ]; then
    git branch -f --no-track "$1" main
    git config "plain.$1.start" "$(tip main)"
    git config "plain.$1.landed" none
  fi
  git worktree add -q "$WORKTREES/$1" "$1"
  git -C "$WORKTREES/$1" submodule -q update --init
}

finish() {
  cd "$WORKTREES/$1"
  commit_all
  cd "$MAIN"
  git worktree remove --force "$WORKTREES/$1"
}

merge() {
  local onto=main start unsquashed landing
  cd "$WORKTREES/$1"
  wants_library || git submodule -q update
  commit_all
  start=$(own_start "$1" main) unsquashed=$(tip HEAD)
  if has --squash && [ "$(git rev-list --count "$start..")" -gt 1 ]; then
    git reset -q --soft "$start"
    commit_all
  fi
  if has --push; then
    git fetch -q "$REMOTE"
    if contains "$REMOTE/main" main; then onto=$REMOTE/main; else contains main "$REMOTE/main" || return 1; fi
  fi
  landing=$onto
  if [ "$start" != "$(tip HEAD)" ]; then
    rebase "$1" "$onto" || { git reset -q --soft "$unsquashed" && return 3; }
    [ "$(tip HEAD)" = "$(tip "$onto")" ] || landing=$1
  fi
  if has --no-ff && [ "$landing" = "$1" ]; then
    landing=$(git commit-tree -p "$onto" -p "$1" -m "Merge branch '$1' into main" "$1^{tree}")
  fi
  fast_forward_main "$landing" || return 1
  if has --push; then git push -q "$REMOTE" main; fi
  git config "plain.$1.landed" "$(tip "$1")"
  has --keep || git worktree remove --force "$WORKTREES/$1"
  if has -d; then delete_branch "$1"; fi
}

# A branch that does not fit into a batch, as it conflicts or adds nothing, has its turn after the batch.
merge_several() {
  local before statuses= later=
  before=$(tip main)
  for branch in "$@"; do
    if [ "$(tip main)" != "$before" ] && ! (fits "$branch"); then later="$later $branch" && continue; fi
    (merge "$branch") || statuses=$statuses$?
  done
  for branch in $later; do (merge "$branch") || statuses=$statuses$?; done
  case $statuses in *1*) return 1 ;; *3*) return 3 ;; esac
}

fits() {
  local tree
  cd "$WORKTREES/$1"
  commit_all
  tree=$(git merge-tree --write-tree main "$1") && [ "$tree" != "$(tip main^{tree})" ]
}

remove() {
  if ! has -f; then
    ! (cd "$WORKTREES/$1" && is_dirty) || return 1
    ! has -d || is_merged "$1" || [ "$(git config "plain.$1.start")" = "$(tip "$1")" ] || return 1
  fi
  git worktree remove --force "$WORKTREES/$1"
  if has -d; then delete_branch "$1"; fi
}

fetch() {
  is local || git fetch -q "$REMOTE"
}

sync() {
  local status=0
  FLAGS="$FLAGS sync"
  fetch
  if ! is local && contains "$REMOTE/main" main; then fast_forward_main "$REMOTE/main" || true; fi
  for branch in a b c; do
    [ -d "$WORKTREES/$branch" ] && cd "$WORKTREES/$branch" || continue
    [ "$(own_start $branch main)" = "$(tip main)" ] || is_merged $branch || is_dirty || rebase $branch main || status=3
  done
  return $status
}

clean() {
  for branch in a b c; do
    tip $branch && is_merged $branch || continue
    if [ -d "$WORKTREES/$branch" ]; then
      ! (cd "$WORKTREES/$branch" && is_dirty) || continue
      git worktree remove --force "$WORKTREES/$branch"
    fi
    delete_branch $branch
  done
}
