// `git worktree-set`: a branch's purpose, marker, base and variables.

import type { SetResult } from '../api/worktree.ts';
import type { Context } from '../context/context.ts';
import { Failure } from '../core/failure.ts';
import { nearNames } from '../core/misspellings.ts';
import { listed, strong } from '../core/text.ts';
import type { Worktree } from '../git/worktrees/worktrees.ts';
import { confirmReplacement } from '../purpose/confirm-replacement.ts';
import { inferMode, parseMode, purposeOf } from '../purpose/fields.ts';
import { warnOfSharedTicket } from '../purpose/shared-ticket.ts';
import { refreshPurposeFiles, writePurposeFiles } from '../purpose/write-files.ts';
import { followBranchChanges } from '../state/branch-changes.ts';
import { type BranchRecord, baseOf, newRecord, readRecord, replaceRecord } from '../state/records.ts';
import { ownCommitsStart } from './branch/own-commits.ts';
import { ancestorsOf } from './branch/stack.ts';
import { resolveStart } from './create/start-point.ts';
import { requireLocatedBranch } from './guards.ts';
import { locateExisting } from './locate.ts';

const PURPOSE_KEYS = ['mode', 'description', 'ticket', 'exit'] as const;
const KEYS = [...PURPOSE_KEYS, 'marker', 'base'] as const;

/** An empty value removes its field. A field that is not given stays as it is. */
type Fields = Partial<Record<(typeof KEYS)[number], string>> & { vars?: Record<string, string> };

/** Takes `key=value` words, which a `<branch>` may precede. With no such words, it only adopts the worktree. */
export async function setValues(context: Context, argument: string | undefined, words: string[]): Promise<SetResult> {
  const [first = '', ...others] = words;
  const namesBranch = argument === undefined && !first.includes('=') && others[0]?.includes('=');
  if (namesBranch) return setValues(context, first, others);
  const fields = parseAssignments(words);
  await followBranchChanges(context.repo);
  const located = await locateExisting(context, argument);
  const result = await setFields(context, { ...located, branch: requireLocatedBranch(located) }, fields);
  const keys = words.map((word) => word.replace(/=.*/s, ''));
  context.report.done(`${keys.length > 0 ? `Set ${listed(keys)} for` : 'Adopted'} ${strong(result.branch)}`);
  return result;
}

export async function setFields(
  context: Context,
  { branch, worktree }: { branch: string; worktree: Worktree | undefined },
  { vars, ...fields }: Fields,
): Promise<SetResult> {
  const { repo } = context;
  const given = KEYS.filter((key) => fields[key] !== undefined);
  const changes: Partial<BranchRecord> = Object.fromEntries(given.map((key) => [key, fields[key] || undefined]));
  if (fields.base) Object.assign(changes, await fieldsForNewBase(context, branch, fields.base));
  // A field that is being removed must not come back from the context file.
  const {
    mode = inferMode(branch),
    description,
    ticket,
    exit,
  } = { ...purposeOf(context, worktree, branch), ...changes };
  const purpose = { mode, description, ticket, exit };
  const checkout = worktree?.missing ? undefined : worktree;
  const setsPurpose = PURPOSE_KEYS.some((key) => given.includes(key));
  if (checkout && (setsPurpose || given.includes('base')) && !isAdopted(readRecord(repo, branch), checkout)) {
    await confirmReplacement(context, checkout, { ...purpose, base: changes.base ?? (await baseOf(repo, branch)) });
  }

  await replaceRecord(repo, branch, (record = newRecord(branch)) => {
    const variables = Object.entries({ ...record.vars, ...vars }).filter(([, value]) => value !== '');
    const path = worktree?.isMain ? undefined : worktree?.path;
    return { ...record, ...changes, path, vars: variables.length > 0 ? Object.fromEntries(variables) : undefined };
  });
  if (checkout && setsPurpose) await writePurposeFiles(context, checkout, purpose);
  else if (checkout && given.includes('base')) await refreshPurposeFiles(context, checkout);
  if (fields.ticket) await warnOfSharedTicket(context, branch, fields.ticket);
  const { marker, vars: all = {} } = readRecord(repo, branch) ?? {};
  return { branch, path: worktree?.path, ...purpose, base: await baseOf(repo, branch), marker, vars: all };
}

/** The main worktree's record never names a path. */
function isAdopted(record: BranchRecord | undefined, { isMain, path }: Worktree): boolean {
  return !!record && (isMain || record.path === path);
}

/** The fork point is found from the old base, so that a sync moves only the branch's own commits to the new base. */
async function fieldsForNewBase(context: Context, branch: string, argument: string): Promise<Partial<BranchRecord>> {
  const { repo } = context;
  const { base, commit } = await resolveStart(context, argument);
  if ([base, ...ancestorsOf(repo, base)].includes(branch)) {
    throw new Failure('usage', `${strong(branch)} cannot be based on ${base}, which is itself based on ${branch}`, {
      hint: 'Choose another base',
    });
  }
  const [tip, oldBase] = await Promise.all([repo.branchTip(branch), repo.branchTip(await baseOf(repo, branch))]);
  const forkPoint =
    tip && oldBase && (await ownCommitsStart(repo, branch, tip, oldBase).catch(() => undefined))?.commit;
  const start = tip && (await ownCommitsStart(repo, branch, tip, commit, { forkPoint })).commit;
  return { base, forkPoint: start, superseded: start };
}

function parseAssignments(words: readonly string[]): Fields {
  const fields: Fields = {};
  for (const word of words) {
    const [, key = word, value] = /^([^=]*)=(.*)$/s.exec(word) ?? [];
    const known = KEYS.find((name) => name === key);
    const variable = /^vars\.([\w-]+)$/.exec(key)?.[1];
    if (value === undefined)
      throw new Failure('usage', `${strong(word)} has no value`, {
        hint: `Write ${word}=<value>, or name a branch with --branch`,
      });
    if (known === 'mode') parseMode(value);
    if (known) fields[known] = value;
    else if (variable) fields.vars = { ...fields.vars, [variable]: value };
    else {
      const [near] = nearNames(key, KEYS);
      const hint = near ? `Did you mean ${near}?` : `The keys are ${KEYS.join(', ')} and vars.<name>`;
      throw new Failure('usage', `There is no key ${strong(key)}`, { hint });
    }
  }
  return fields;
}
