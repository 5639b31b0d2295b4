import type { Approval } from '../../api/project.ts';
import type { Context } from '../../context/context.ts';
import { Failure } from '../../core/failure.ts';
import { digest, fileNameFor } from '../../core/ids.ts';
import { listed, strong } from '../../core/text.ts';
import type { Repository } from '../../git/repository.ts';
import { withLock } from '../../state/lock.ts';
import { readState, userStatePath, writeState } from '../../state/store.ts';
import { type Command, hookTypeOf, isWholeFile, labelOf, WORKTRUNK_FILE } from '../config/schema.ts';

const approvalsPath = ({ host, commonDir }: Repository): string =>
  userStatePath(host, 'approvals', `${fileNameFor(commonDir)}.json`);

export function readApprovals(repo: Repository): Approval[] {
  return readState<{ approvals: Approval[] }>(approvalsPath(repo))?.approvals ?? [];
}

export function changeApprovals(repo: Repository, change: (approvals: Approval[]) => Approval[]): Promise<void> {
  return withLock(repo.host, userStatePath(repo.host, 'locks', 'approvals'), () =>
    writeState(approvalsPath(repo), { repository: repo.commonDir, approvals: change(readApprovals(repo)) }),
  );
}

/** The project's commands that the user has not approved. Personal commands need no approval. */
export function unapproved(repo: Repository, commands: readonly Command[]): Command[] {
  const fromProject = commands.filter(({ file }) => file !== undefined);
  const approvals = fromProject.length > 0 ? readApprovals(repo) : [];
  const approved = new Set(approvals.map((approval) => `${approval.digest} ${approval.use}`));
  return fromProject.filter(({ text, use }) => !approved.has(`${digest(text)} ${use}`));
}

/** Asks the user, if there is a terminal. Returns the commands that still must not run. */
export async function seekApproval(context: Context, commands: readonly Command[]): Promise<Command[]> {
  const isAllowed = ({ use, text }: Command) => context.allowed?.some((each) => each.use === use && each.text === text);
  const pending = unapproved(context.repo, commands).filter((command) => !isAllowed(command));
  if (pending.length === 0 || context.yes) return [];
  if (!context.host.interactive) return pending;
  showCommands(context, pending);
  if (!(await context.report.confirm(approvalQuestion(pending)))) return pending;
  await recordApproval(context.repo, pending);
  return [];
}

export async function requireApproval(context: Context, commands: readonly Command[]): Promise<void> {
  const refused = await seekApproval(context, commands);
  if (refused.length > 0) throw notApproved(refused);
}

export async function recordApproval(repo: Repository, commands: readonly Command[]): Promise<Approval[]> {
  const time = new Date().toISOString();
  const added = distinct(commands).map((command) => ({
    use: command.use,
    name: command.name,
    file: command.file,
    text: isWholeFile(command) ? undefined : command.text,
    digest: digest(command.text),
    time,
    late_copy: (command.file === WORKTRUNK_FILE && !!hookTypeOf(command.use)) || undefined,
  }));
  await changeApprovals(repo, (approvals) => [...approvals, ...added]);
  return added;
}

export function showCommands({ report }: Context, commands: readonly Command[]): void {
  for (const command of distinct(commands)) {
    report.info(
      `The project asks for ${strong(labelOf(command))}${command.use === 'plugin' ? '' : `, in ${command.file}`}`,
    );
    report.quote(escapeHidden(command.text));
  }
}

function distinct(commands: readonly Command[]): Command[] {
  return [...new Map(commands.map((command) => [`${command.use}\0${command.text}`, command])).values()];
}

/** Spells out what a terminal would hide, so that the user reads the very text that runs. */
export function escapeHidden(text: string): string {
  return text.replace(
    /(?![\n\t])[\p{Cc}\p{Cf}\p{Noncharacter_Code_Point}]/gu,
    (hidden) => `\\u{${hidden.codePointAt(0)?.toString(16)}}`,
  );
}

export function approvalQuestion(commands: readonly Command[]): string {
  const labels = distinct(commands).map(labelOf);
  return `Allow ${strong(listed(labels, 3))} in this repository, until ${labels.length === 1 ? 'it changes' : 'they change'}?`;
}

export const APPROVAL_HINT = 'To allow it for one run, add --yes. To read and approve it, run git worktree-trust';

export function notApproved(commands: readonly Command[], hint = APPROVAL_HINT): Failure {
  const message = `The project's ${strong(listed([...new Set(commands.map(labelOf))]))} is not approved; nothing was changed`;
  return new Failure('not_approved', message, { hint });
}
