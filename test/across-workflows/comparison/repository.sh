# Makes a repository of some shape in $WORLD, and shows all that the comparison looks at.
# $SHAPE holds the shape's words. $MAIN is the checkout of main, and $WORLD/teammate is someone else's clone.

is() { case " $SHAPE " in *" $1 "*) ;; *) return 1 ;; esac; }

object_format() { if is sha256; then echo --object-format=sha256; fi; }

# Both worlds share the submodule's repository, so that .gitmodules is the same in each.
make_library() {
  git init -q $(object_format) "$1"
  for version in $(seq 20); do git -C "$1" commit -q --allow-empty -m "Version $version"; done
}

make_first_commits() {
  git init -q $(object_format) "$WORLD/teammate"
  cd "$WORLD/teammate"
  mkdir src docs
  for file in shared src/code docs/guide data.bin; do seq 30 | sed "s|^|$file |" >$file; done
  printf '*.tmp\n.worktrees/\n' >.gitignore
  if is lfs; then echo '*.bin filter=lfs diff=lfs merge=lfs -text' >>.gitattributes; fi
  git add -A && git commit -qm 'Start'
  if is submodules; then
    git submodule -q add "$LIBRARY" lib
    git -C lib checkout -q HEAD~19
  fi
  git add -A && git commit -q --allow-empty -m 'Add the library'
}

make_world() {
  make_first_commits
  git init -q --bare $(object_format) "$WORLD/server.git"
  git remote add origin "file://$WORLD/server.git"
  git push -qu origin main
  cd "$WORLD"
  local flags=(-q --origin "$REMOTE")
  if is shallow; then flags+=(--depth 1); fi
  if is reftable; then flags+=(--ref-format=reftable); fi
  if is separate-git-dir; then flags+=(--separate-git-dir "$WORLD/store"); fi
  if is bare; then
    git clone "${flags[@]}" --bare "file://$WORLD/server.git" project/.git
    git -C project config "remote.$REMOTE.fetch" "+refs/heads/*:refs/remotes/$REMOTE/*"
    git -C project fetch -q "$REMOTE"
    git -C project branch -qu "$REMOTE/main" main
    git -C project worktree add -q "$MAIN" main
  else
    git clone "${flags[@]}" "file://$WORLD/server.git" "$MAIN"
  fi
  cd "$MAIN"
  git submodule -q update --init
  if is sparse; then git sparse-checkout set src; fi
  if is local; then git remote remove origin; fi
  if is fork; then
    git clone -q --bare "$WORLD/server.git" "$WORLD/fork.git"
    git remote add origin "file://$WORLD/fork.git"
    git config remote.pushDefault origin
  fi
}

show_world() {
  cd "$MAIN"
  git for-each-ref --format='%(refname) %(objectname) %(tree) %(subject) %(upstream)' refs/heads refs/remotes refs/stash |
    grep -v '^refs/remotes/[a-z]*/HEAD '
  for server in "$WORLD"/*.git; do git -C "$server" for-each-ref; done
  git worktree list --porcelain | sed "s|$WORLD||"
  for checkout in "$MAIN" "$WORKTREES"/{a,b,c}; do
    [ -d "$checkout" ] || continue
    cd "$checkout"
    echo "In ${checkout#"$WORLD"}:"
    git --no-optional-locks status --porcelain=v2 --ignored | grep -v '^! .worktrees/' || true
    git ls-files --stage -t
    if is submodules; then git -C lib rev-parse HEAD; fi
    find . -name .git -prune -o -name .worktrees -prune -o -type f -print0 | LC_ALL=C sort -z | xargs -0 cksum
  done
}
