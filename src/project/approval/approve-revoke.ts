import type { Approval } from '../../api/project.ts';
import type { Context } from '../../context/context.ts';
import { Failure } from '../../core/failure.ts';
import { listed, plural, strong } from '../../core/text.ts';
import { type Command, labelOf } from '../config/schema.ts';
import {
  approvalQuestion,
  changeApprovals,
  readApprovals,
  recordApproval,
  showCommands,
  unapproved,
} from './approvals.ts';
import { configuredCommands } from './list-commands.ts';

/** Shows the unapproved commands, or only the named ones, and approves them for good if the user agrees. */
export async function approveProject(context: Context, names: readonly string[]): Promise<Approval[]> {
  const { repo, report, host } = context;
  const commands = named(await configuredCommands(context), names);
  const pending = unapproved(repo, commands);
  if (pending.length === 0) {
    report.info(
      commands.some(({ file }) => file) ? 'Everything is approved already' : 'The project has nothing to approve',
    );
    return [];
  }
  showCommands(context, pending);
  if (!context.yes && !(await report.confirm(approvalQuestion(pending)))) {
    const hint = host.interactive
      ? 'To approve a part, name it: git worktree-trust <hook>'
      : 'To approve it without a terminal, add --yes';
    throw new Failure(host.interactive ? 'not_approved' : 'no_terminal', 'Nothing was approved', { hint });
  }
  const approvals = await recordApproval(repo, pending);
  report.done(`Approved ${strong(plural(approvals.length, 'command'))}`);
  return approvals;
}

/** Forgets this repository's approvals, or only the named ones. */
export async function revokeApprovals({ repo, report }: Context, names: readonly string[]): Promise<Approval[]> {
  const revoked = named(readApprovals(repo), names);
  const isRevoked = ({ use, digest }: Approval): boolean =>
    revoked.some((other) => other.use === use && other.digest === digest);
  await changeApprovals(repo, (approvals) => approvals.filter((approval) => !isRevoked(approval)));
  report.done(`Revoked ${strong(plural(revoked.length, 'approval'))}`);
  return revoked;
}

/** `ship` for the use `alias ship`. */
const nameInUse = ({ use }: Command | Approval): string => use.replace(/^\w+ /, '');

/** The items that `names` select. A name is an item's label, its hook, alias or resource, or its file. */
function named<T extends Command | Approval>(items: T[], names: readonly string[]): T[] {
  const answersTo = (item: T, name: string): boolean =>
    [labelOf(item), item.use, nameInUse(item), item.file].includes(name);
  const unknown = names.find((name) => !items.some((item) => answersTo(item, name)));
  if (unknown === undefined)
    return items.filter((item) => names.length === 0 || names.some((name) => answersTo(item, name)));
  const known = [...new Set(items.map(nameInUse))];
  const hint =
    known.length > 0 ? `Choose from ${listed(known, 12)}` : 'To see what is configured, run git worktree-run';
  throw new Failure('unknown_name', `Nothing here is called ${strong(unknown)}`, { hint });
}
