import { join } from 'node:path';
import { type ParseError, parse } from 'jsonc-parser';
import type { Mode, Purpose } from '../api/worktree.ts';
import type { Reporting } from '../context/context.ts';
import { Failure, tolerate } from '../core/failure.ts';
import { parseJson } from '../core/json.ts';
import { strong } from '../core/text.ts';
import { readUserText } from '../core/user-files/user-text.ts';
import type { Worktree } from '../git/worktrees/worktrees.ts';
import { type BranchRecord, readRecord } from '../state/records.ts';

export const CONTEXT_FILE = '.ai-context.json';
export const GUIDE_FILE = 'README.working-tree.md';

const BRANCH_PATTERNS: Record<Mode, RegExp> = {
  main: /^(main|master)$/,
  feature: /^feature\//,
  bugfix: /^(bugfix|fix)\//,
  experiment: /^(exp|experiment)\//,
  review: /^review\//,
};

export const MODES = Object.keys(BRANCH_PATTERNS) as Mode[];

/** Each field comes from the branch's record, or else from the worktree's context file. A broken file is a warning. */
export function purposeOf(
  { repo, report }: Reporting,
  worktree: Worktree | undefined,
  branch: string | undefined,
): Purpose & Pick<BranchRecord, 'marker' | 'vars'> {
  const record = readRecord(repo, branch);
  let file: Record<string, unknown> = {};
  try {
    if (worktree && !worktree.missing) file = readContextFile(worktree.path) ?? {};
  } catch (error) {
    const { message, hint } = tolerate(error);
    report.warn(message, hint);
  }
  const text = (key: 'description' | 'ticket' | 'exit'): string | undefined =>
    record?.[key] ?? (typeof file[key] === 'string' && file[key] ? file[key] : undefined);
  const mode = record?.mode ?? MODES.find((name) => name === file.mode) ?? inferMode(branch ?? '');
  const { marker, vars } = record ?? {};
  return { mode, description: text('description'), ticket: text('ticket'), exit: text('exit'), marker, vars };
}

export function parseMode(text: string | undefined): Mode | undefined {
  const mode = MODES.find((name) => name === text);
  if (mode || !text) return mode;
  throw new Failure('usage', `There is no mode ${strong(text)}`, { hint: `Choose one of ${MODES.join(', ')}` });
}

export function inferMode(branch: string): Mode {
  return MODES.find((mode) => BRANCH_PATTERNS[mode].test(branch)) ?? 'feature';
}

export function readContextFile(directory: string): Record<string, unknown> | undefined {
  const path = join(directory, CONTEXT_FILE);
  const text = readUserText(path);
  if (text === undefined) return undefined;
  const value = parseJson(text);
  if (value?.constructor === Object) return value as Record<string, unknown>;
  const hint = 'Correct it or delete it; it is being ignored';
  throw new Failure(
    'invalid_file',
    `${strong(`${path}:${value === undefined ? lineOfSyntaxError(text) : 1}`)} is not a valid JSON object`,
    { hint },
  );
}

function lineOfSyntaxError(text: string): number {
  const errors: ParseError[] = [];
  parse(text, errors, { disallowComments: true });
  return text.trimEnd().slice(0, errors[0]?.offset).split('\n').length;
}
