# What people do with their editors and plain git. Both worlds get the same.

write_line() { # <file> <line number>
  local file=$1 text="step $STEP" end=
  if is legacy-encoding; then text="$text $(printf "\\$((340 + STEP % 8))")"; fi
  if is legacy-encoding && [ "$file" = own ]; then file=$(printf 'caf\351'); fi
  case $file in own | caf*) file=$file-${PWD##*/} ;; esac
  if is crlf && ! { is lfs && [ "$file" = data.bin ]; }; then end=$'\r'; fi
  mkdir -p "$(dirname "$file")"
  if [ -f "$file" ] && [ "$(wc -l <"$file")" -ge "$2" ]; then
    LC_ALL=C sed -i "$2s/.*/$text$end/" "$file"
  else
    echo "$text$end" >>"$file"
  fi
}

edit() { # <write|delete|rename> <file> <line number> <leave|stage|commit>
  case $1 in
    write) write_line "$2" "$3" ;;
    delete) rm -f "$2" ;;
    rename) if [ -f "$2" ]; then mv "$2" "$2-$STEP"; fi ;;
  esac
  [ "$4" = leave ] || git add -A -- ':!lib'
  [ "$4" != commit ] || git diff --cached --quiet || git commit -qm "Edit $STEP"
}

# The note tells plain.sh what our commands must work out: that this pointer was moved on purpose.
update_library() { # <leave|stage|commit>
  is submodules || return 0
  git -C lib checkout -q "$(git -C lib rev-list "$(git rev-parse :lib)..origin/main" | tail -1)"
  git -C lib rev-parse HEAD >"$(git rev-parse --git-dir)/wanted-library"
  [ "$1" = leave ] || git add lib
  [ "$1" != commit ] || git commit -qm "Update the library $STEP"
}

teammate() { # <one of the above>
  cd "$WORLD/teammate"
  git pull -q
  git submodule -q update
  "$@"
  git push -q
}

# Plain git leaves the submodule's checkout behind, in these two.
pull() {
  is local || git pull -q --rebase || git rebase --abort || true
}

rebase_by_hand() {
  git rebase -q main || git rebase --abort || true
}

resolve_conflicts() {
  git diff --name-only --diff-filter=U -z | while IFS= read -rd '' file; do
    echo "resolved in step $STEP for $(git rev-parse REBASE_HEAD)" >"$file"
  done
}
