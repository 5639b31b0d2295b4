// Hints for a command that works in one repository, but was typed at the top of a workspace.
import { join } from 'node:path';
import { Failure } from '../core/failure.ts';
import { shellQuote, strong } from '../core/text.ts';
import { clonesIn } from './layout.ts';

/** A command as it was typed. */
interface TypedCommand {
  executable: string;
  argv: readonly string[];
  branch: string | undefined;
}

/** The action of `git worktree-workspace` that does a command's job in every repository. */
const ACTIONS: Record<string, string> = {
  'worktree-create': 'create',
  'worktree-llm': 'create',
  'worktree-merge': 'merge',
  'worktree-remove': 'remove',
  'worktree-list': 'status',
  'worktree-status': 'status',
};

/** The hint that names the workspace's form of a command. Undefined for a command that has none. */
export function workspaceHint({ executable, branch }: TypedCommand): string | undefined {
  const action = ACTIONS[executable];
  if (!action) return undefined;
  const placeholder = action === 'status' ? '' : ' <branch>';
  const operand = branch === undefined ? placeholder : ` ${shellQuote(branch)}`;
  const command = `git worktree-workspace ${action}${operand}`;
  return executable === 'worktree-llm'
    ? `Start your agent here, once every repository has a worktree. To make them, run ${command}`
    : `For every repository of the workspace, run ${command}`;
}

/** What to say in place of "not in a git repository". */
export function notInOneRepository(root: string, typed: TypedCommand): Failure {
  const [clone] = clonesIn(root);
  const words = ['git', '-C', clone ?? '', typed.executable, ...typed.argv].map(shellQuote);
  const hint = clone
    ? (workspaceHint(typed) ?? `Choose a repository in ${join(root, 'repositories')}, as in ${words.join(' ')}`)
    : 'To clone its repositories, run git worktree-workspace init';
  return new Failure('not_a_repository', `${strong(root)} is a workspace, and this command works in one repository`, {
    hint,
  });
}
