import type { Env } from '../core/host.ts';
import { terminalSize } from '../platform/terminal.ts';
import { wrap } from '../terminal/message-layout.ts';
import { colorsFor } from '../terminal/toolkit/style.ts';
import { type CommandSpec, optionLabel, synopsis } from './arguments/command-spec.ts';

/** Text is never wrapped to fewer columns than this. */
const NARROWEST = 20;

const helpWidth = (): number => Math.max(NARROWEST, Math.min(terminalSize(1).columns || 100, 100));

const TOPICS: Record<string, string[]> = {
  Start: ['worktree-llm', 'worktree-tasks', 'worktree-create', 'worktree-switch'],
  'Look and steer': ['worktree-list', 'worktree-status', 'worktree-conflicts', 'worktree-agent', 'default-branch'],
  Commit: ['commit-llm', 'llm-message'],
  Land: ['worktree-merge', 'worktree-finish', 'worktree-sync'],
  Tidy: ['worktree-remove', 'worktree-clean', 'worktree-move'],
  Recover: ['worktree-undo', 'worktree-log', 'worktree-doctor'],
  'Fit a project': ['worktree-set', 'worktree-run', 'worktree-trust', 'worktree-copy', 'worktree-resource'],
  'Set up': ['worktree-setup', 'worktree-clone', 'worktree-workspace', 'worktree-help'],
};

/** The text of `git worktree-help`, from each executable's summary. */
export function renderCommandList(summaries: ReadonlyMap<string, string>, env: Env): string {
  const { bold, dim } = colorsFor(1, env);
  const longest = Math.max(...[...summaries.keys()].map((name) => name.length));
  const topics = Object.entries(TOPICS).map(([topic, names]) => {
    const rows = names.map((name): Row => [`git ${name.padEnd(longest)}`, summaries.get(name) ?? '']);
    return `${bold(topic)}\n${columns(rows, helpWidth())}`;
  });
  return [...topics, dim('To read about one, add -h to it, as in git worktree-llm -h')].join('\n\n');
}

/** The text of `-h`: one command in full, or a list of subcommands. */
export function renderHelp(specs: readonly CommandSpec[], env: Env): string {
  const { bold, dim } = colorsFor(1, env);
  const width = helpWidth();
  const [spec] = specs;
  if (!spec || specs.length > 1) {
    const rows = specs.map(({ words, description }): Row => [words.slice(1).join(' '), description]);
    const usage = `${bold('Usage:')} git ${spec?.words[0]} <subcommand> [<options>]`;
    return [usage, columns(rows, width), `Each subcommand has its own help: git ${spec?.words.join(' ')} -h`].join(
      '\n\n',
    );
  }
  const options = spec.options.map((option): Row => [optionLabel(option), option.description]);
  const examples = spec.examples.map(([description, command]) => `  ${dim(`# ${description}`)}\n  ${command}`);
  return [
    wrap(spec.description, width).join('\n'),
    `${bold('Usage:')} ${synopsis(spec)}`,
    ...spec.details.map((paragraph) => wrap(paragraph, width).join('\n')),
    `${bold('Options:')}\n${columns(options, width)}`,
    ...(examples.length > 0 ? [`${bold('Examples:')}\n${examples.join('\n')}`] : []),
    dim('To list the other commands, run git worktree-help'),
  ].join('\n\n');
}

type Row = [label: string, text: string];

function columns(rows: readonly Row[], width: number): string {
  const indent = Math.max(...rows.map(([label]) => label.length)) + 4;
  const continued = `\n${' '.repeat(indent)}`;
  return rows
    .map(
      ([label, text]) => `  ${label}`.padEnd(indent) + wrap(text, Math.max(NARROWEST, width - indent)).join(continued),
    )
    .join('\n');
}
