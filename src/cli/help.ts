import type { Env } from '../core/host.ts';
import { terminalSize } from '../platform/streams.ts';
import { colorsFor } from '../terminal/toolkit/style.ts';
import { type CommandSpec, optionLabel, synopsis } from './describe.ts';

const helpWidth = (): number => Math.min(terminalSize(1).columns || 100, 100);

/** The text of `git worktree-help`. */
export function renderCommandList(specs: readonly CommandSpec[], env: Env): string {
  const rows = specs.map(({ words, description }): Row => [`git ${words.join(' ')}`, description]);
  const footer = colorsFor(1, env).dim('To read about one, add -h to it, as in git worktree-llm -h');
  return `${columns(rows, terminalSize(1).columns || 1000)}\n\n${footer}`;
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
    .map(([label, text]) => `  ${label}`.padEnd(indent) + wrap(text, width - indent).join(continued))
    .join('\n');
}

function wrap(text: string, width: number): string[] {
  return (text.match(new RegExp(`\\S.{0,${Math.max(20, width) - 1}}(?= |$)|\\S+`, 'g')) ?? []).map((line) =>
    line.trimEnd(),
  );
}
