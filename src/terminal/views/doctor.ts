import type { DoctorResult } from '../../api/worktree.ts';
import type { Host } from '../../core/host.ts';
import { printable } from '../../core/text.ts';
import { homeDirectory } from '../../platform/paths.ts';
import { isTerminal, terminalSize } from '../../platform/terminal.ts';
import { shortenPaths, wrap } from '../message-layout.ts';
import { colorsFor } from '../toolkit/style.ts';
import { alignColumns } from '../toolkit/table.ts';

/** The room that a check's mark, the gaps and a hint's arrow take. */
const MARGINS = 6;

/** The checks, then the settings. A terminal gets short paths, and lines that are broken between words. */
export function doctorPage({ checks, settings }: DoctorResult, host: Host): string {
  const { bold, dim, green, red, yellow } = colorsFor(1, host.env);
  const marks = { ok: green('✓'), fixed: green('✓'), note: yellow('!'), problem: red('✗') };
  const width = (terminalSize(1).columns || Infinity) - MARGINS - Math.max(...checks.map(({ name }) => name.length));
  const joinLines = (text: string): string => printable(text).replace(/\s*\n\s*/g, ' ');
  const short = (text: string): string =>
    isTerminal(1) ? shortenPaths(joinLines(text), { home: homeDirectory(host) }) : joinLines(text);

  const checkRows = checks.flatMap(({ name, status, message, hint }) => {
    const finding = wrap(`${status === 'fixed' ? 'Fixed: ' : ''}${short(message)}`, width);
    const advice = hint ? wrap(short(hint), width, { keepCommands: true }) : [];
    return [
      ...finding.map((line, index) => [index === 0 ? `${marks[status]} ${bold(name)}` : '', line]),
      ...advice.map((line, index) => ['', dim(`${index === 0 ? '→' : ' '} ${line}`)]),
    ];
  });
  const settingRows = settings.map(({ key, value, origin }) => [
    joinLines(key),
    joinLines(value ?? '-'),
    dim(short(origin.replace(/^file:/, ''))),
  ]);
  return [...alignColumns(checkRows), '', ...alignColumns(settingRows)].join('\n');
}
