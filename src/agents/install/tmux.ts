import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { SetupTmuxResult } from '../../api/agents.ts';
import type { Invocation } from '../../context/context.ts';
import { shellQuote, strong } from '../../core/text.ts';
import { setMarkedBlock } from '../../core/user-files/marked-block.ts';
import { homeDirectory, xdgDirectory } from '../../platform/paths.ts';

// The status item looks up the pane's directory by the pane's id, because a directory name that tmux wrote into the
// command could run as shell code. tmux also expands formats in the item's output, so sed doubles each # there.
const TMUX_LINES = String.raw`# Prefix, then W: pick a worktree.
bind-key W display-popup -EE -w 90% -h 80% -d '#{pane_current_path}' "sh -c 'git worktree-switch -x \"git worktree--helper tmux-show\" || test \$? = 130'"
# The pane's worktree, in the status bar.
if-shell -F '#{m:*worktree-status*,#{status-right}}' '' {
  set-option -ga status-right ' #(git -C "$(tmux display-message -p -t #{pane_id} "##{pane_current_path}")" worktree-status --line </dev/null | sed "s/##/&&/g")'
  if-shell -F '#{e|<:#{status-right-length},100}' 'set-option -g status-right-length 100'
}`;

export function setUpTmux({ host, report }: Invocation, action: 'install' | 'uninstall' | 'print'): SetupTmuxResult {
  const usual = join(homeDirectory(host), '.tmux.conf');
  const existing = [usual, join(xdgDirectory(host, 'CONFIG'), 'tmux', 'tmux.conf')].filter((file) => existsSync(file));
  // tmux reads both config files, so the later one decides the status bar.
  const path = existing.at(-1) ?? usual;
  if (action === 'print') return { path, changed: false, text: TMUX_LINES };

  if (action === 'uninstall') {
    const cleaned = existing.filter((file) => setMarkedBlock(file, undefined));
    for (const file of cleaned) report.done(`Removed our lines from ${strong(file)}`);
    if (cleaned.length > 0) report.hint('A tmux server that is running keeps them until it ends');
    else report.info('tmux has nothing of ours to remove');
    return { path: cleaned[0] ?? path, changed: cleaned.length > 0 };
  }

  const changed = setMarkedBlock(path, TMUX_LINES);
  if (changed) {
    report.done(`Added the picker (prefix, then W) and a status item to ${strong(path)}`);
    report.hint(`For a tmux that is already running, run tmux source-file ${shellQuote(path)}`);
  } else report.info(`${strong('tmux')} is already set up in ${path}`);
  return { path, changed };
}
