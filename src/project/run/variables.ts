import { basename, dirname } from 'node:path';
import type { HookType, HookVariables } from '../../api/project.ts';
import type { Context } from '../../context/context.ts';
import { bestEffort, tolerate } from '../../core/failure.ts';
import { shortSha } from '../../git/commits/resolve-commit.ts';
import { GitConfig } from '../../git/config/read-config.ts';
import { remoteName } from '../../git/remotes/remotes.ts';
import { remoteAddresses } from '../../git/remotes/urls.ts';
import type { Repository } from '../../git/repository.ts';
import type { Worktree } from '../../git/worktrees/worktrees.ts';
import { baseOf, readRecord } from '../../state/records.ts';
import type { Variables } from '../../template/render.ts';
import { allocatePort } from '../ports.ts';
import { claimWorktreeName, freeNameFor, worktreeName } from '../worktree-name.ts';

/** The worktree that a command is about. The worktree may not exist yet, or may be gone. */
export interface HookScope {
  branch: string | undefined;
  path: string;
  /** Names of branches. */
  base?: string;
  target?: string;
  pr?: { number: number; url?: string };
}

/** A command's template variables, in a form that can be stored. */
export interface CommandVariables {
  [name: string]: string | number | undefined | string[] | Record<string, string>;
  worktree_path: string;
  branch?: string;
  port?: number;
  vars: Record<string, string>;
}

/** The variables for a command that is about to run. The worktree is given its ports here if it has none. */
export async function variablesFor(context: Context, { branch, path }: HookScope): Promise<CommandVariables> {
  const { repo } = context;
  const worktree = await repo.worktreeAt((other) => other === path);
  if (worktree) bestEffort(() => claimWorktreeName(repo, worktree));
  const port = worktree && (await allocatePort(context, worktree));
  const head = worktree?.head ?? (branch && (await repo.branchTip(branch)));
  return {
    ...(await repositoryVariables(repo)),
    ...worktreeVariables(repo, { branch, path, head, gitDir: worktree?.gitDir }, port),
  };
}

export function worktreeVariables(
  repo: Repository,
  { branch, path, head, gitDir }: Pick<Worktree, 'branch' | 'path' | 'head'> & { gitDir?: string },
  port: number | undefined,
): CommandVariables {
  return {
    branch,
    worktree_path: path,
    worktree: path,
    worktree_name: gitDir ? worktreeName({ path, gitDir }) : freeNameFor(repo, path),
    ...commitVariables(head),
    upstream: upstreamIn(repo.config, branch),
    port,
    args: [],
    vars: branchVars(repo, branch),
  };
}

export function commitVariables(commit: string | undefined): Record<'commit' | 'short_commit', string | undefined> {
  return { commit, short_commit: commit && shortSha(commit) };
}

/** The variables that only some hooks have. If the operation names no base or target, the branch's base stands in. */
export async function hookVariables(
  { repo }: Context,
  type: HookType,
  scope: HookScope,
): Promise<Partial<CommandVariables>> {
  const pathOf = async (branch: string): Promise<string> =>
    branch === scope.branch ? scope.path : ((await repo.worktreeOf(branch))?.path ?? '');
  const side = async (name: 'base' | 'target', branch: string | undefined) => ({
    [name]: branch,
    [`${name}_worktree_path`]: branch && (await pathOf(branch)),
  });
  const ownBase = () => baseOf(repo, scope.branch).catch(() => undefined);
  if (!/-(switch|start)$/.test(type))
    return { hook_type: type, ...(await side('target', scope.target ?? (await ownBase()))) };
  // The repository's config was read before the branch was made, and so lacks the branch's upstream.
  const config =
    type !== 'pre-switch' && repo.config.remotes().length > 0 ? await GitConfig.read(repo.git) : repo.config;
  // For a switch, `base` is the branch that the user is leaving, even if a new branch will start from another.
  const isLeaving = type === 'pre-switch' || (type === 'post-switch' && !scope.base);
  const from = isLeaving ? (await repo.currentWorktree())?.branch : undefined;
  return {
    hook_type: type,
    ...(await side('base', from ?? scope.base ?? (await ownBase()))),
    ...(await side('target', scope.target ?? scope.branch)),
    upstream: upstreamIn(config, scope.branch),
    pr_number: scope.pr?.number,
    pr_url: scope.pr?.url,
  };
}

/** What a template sees at this moment. `vars` are read anew, unless the branch's record has been deleted. */
export async function liveVariables(
  repo: Repository,
  variables: CommandVariables,
  template: string,
): Promise<CommandVariables & Variables> {
  const worktrees = template.includes('worktree_path_of_branch') ? await repo.worktrees() : [];
  const pathOf = (branch: string): string => worktrees.find((worktree) => worktree.branch === branch)?.path ?? '';
  const vars = readRecord(repo, variables.branch) ? branchVars(repo, variables.branch) : variables.vars;
  return Object.assign({ worktree_path_of_branch: pathOf }, variables, { vars });
}

/** The branch's `vars`, including those that Worktrunk stored in git's config, which `pre-remove` may need. */
export function branchVars(repo: Repository, branch: string | undefined): Record<string, string> {
  const prefix = `worktrunk.state.${branch}.vars.`;
  const stored = repo.config.entries.filter(({ key }) => key.startsWith(prefix));
  const worktrunks = Object.fromEntries(stored.map(({ key, value }) => [key.slice(prefix.length), value]));
  return { ...worktrunks, ...readRecord(repo, branch)?.vars };
}

/** One flat object of strings, as a command reads it on standard input. */
export function flattenVariables({ vars, ...variables }: Variables): Record<string, string> {
  const own = Object.entries(vars ?? {}).map(([name, value]) => [`vars.${name}`, value]);
  const texts = Object.entries(variables)
    .filter(([, value]) => value !== undefined && typeof value !== 'function')
    .map(([name, value]) => [name, Array.isArray(value) ? JSON.stringify(value) : String(value)]);
  return Object.fromEntries([...texts, ...own]);
}

export function unflattenVariables(variables: HookVariables): CommandVariables {
  const own = Object.entries(variables).filter(([name]) => name.startsWith('vars.'));
  const vars = Object.fromEntries(own.map(([name, value = '']) => [name.slice('vars.'.length), value]));
  return { ...variables, args: JSON.parse(variables.args ?? '[]'), port: Number(variables.port) || undefined, vars };
}

function upstreamIn(config: GitConfig, branch: string | undefined): string | undefined {
  const upstream = branch === undefined ? undefined : config.upstream(branch);
  return upstream && remoteName(upstream);
}

/**
 * `{{ repo }}`. Users' worktree paths, containers and databases are named after this value, so it cannot follow the
 * `repositoryName` that lists show.
 */
function repoVariable({ bare, root }: Repository): string {
  // A bare repository is often a hidden directory inside the directory that bears the project's name.
  const isHidden = bare && basename(root).startsWith('.');
  return basename(isHidden ? dirname(root) : root).replace(/\.git$/, '');
}

export async function repositoryVariables(repo: Repository): Promise<Record<string, string | undefined>> {
  const orNothing = (error: unknown): undefined => void tolerate(error);
  const primary = (await repo.primaryWorktree().catch(orNothing))?.path ?? repo.root;
  const [remote] = repo.config.remotes();
  const address = remote && remoteAddresses(repo.config, remote)[0]?.path;
  const name = repoVariable(repo);
  return {
    repo: name,
    main_worktree: name,
    repo_path: repo.root,
    repo_root: repo.root,
    primary_worktree_path: primary,
    main_worktree_path: primary,
    default_branch: await repo.defaultBranch().catch(orNothing),
    remote,
    remote_url: remote && repo.config.get(`remote.${remote}.url`),
    owner: address?.includes('/') ? dirname(address) : undefined,
    remote_repo: address && basename(address),
  };
}
