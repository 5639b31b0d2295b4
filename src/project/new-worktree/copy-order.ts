// Whether a new worktree gets its local files before its start hooks or after them.
import { basename } from 'node:path';
import type { HookType } from '../../api/project.ts';
import type { Context } from '../../context/context.ts';
import { invalidSetting } from '../../context/settings.ts';
import { bestEffort } from '../../core/failure.ts';
import { statOf } from '../../core/files.ts';
import { listed, strong } from '../../core/text.ts';
import { statePath, writeState } from '../../state/store.ts';
import { APPROVAL_HINT, readApprovals, seekApproval } from '../approval/approvals.ts';
import { readProject } from '../config/read.ts';
import { type EnvSetting, hookTypeOf, type Pipeline, WORKTRUNK_FILE } from '../config/schema.ts';
import { isLocalFile } from '../ignored-files/copied-by-default.ts';
import { envFilesOf } from './env-table.ts';

const START_HOOKS = ['pre-start', 'post-start'] as const;
export type StartHook = (typeof START_HOOKS)[number];
export const COPY_EARLY = 'git config worktree-llm.localFiles before-hooks';

/** The point in a start hook after which the missing local files are copied. */
interface LateCopy {
  hook: StartHook;
  /** How many of the hook's steps run first. */
  afterSteps: number;
}

export interface ProvisionPlan {
  /** Absent if the local files are copied before every hook. */
  lateCopy?: LateCopy;
  hasPreStart: boolean;
  /** For each start hook, the names of files that are copied after the hook, and only if the hook left them missing. */
  heldBack: Record<StartHook, string[]>;
  /** The `[env]` table, if it is approved. */
  env: EnvSetting[];
}

/** `hooks` are the approved hooks that the creation will run. */
export async function planProvisioning(
  context: Context,
  hooks: ReadonlyMap<HookType, Pipeline>,
): Promise<ProvisionPlan> {
  const [before, after] = [namesInLinkCommands(hooks.get('pre-start')), namesInLinkCommands(hooks.get('post-start'))];
  return {
    lateCopy: chooseLateCopy(context, hooks),
    hasPreStart: hooks.has('pre-start'),
    heldBack: { 'pre-start': before.filter((name) => !after.includes(name)), 'post-start': after },
    env: await approvedEnv(context),
  };
}

/** A file whose keys the `[env]` table sets is always copied early, since a server in `post-start` reads that file. */
export function isCopiedEarly({ lateCopy, heldBack, env }: ProvisionPlan, path: string): boolean {
  if (env.some((setting) => envFilesOf(setting).includes(path))) return true;
  return isLocalFile(path) && !lateCopy && !Object.values(heldBack).flat().includes(basename(path));
}

/**
 * The words on a hook's `ln -s` lines, any of which may name a file that the hook will link, such as `.env`. `ln -s`
 * fails if the file exists already, so a local file with such a name is copied after the hook, and only if the hook has
 * not made it. A word that names no link therefore only delays a copy.
 */
function namesInLinkCommands(steps: Pipeline = []): string[] {
  const lines = steps.flat().flatMap(({ text }) => text.split('\n'));
  return lines.filter((line) => /\bln\s+-s\s/.test(line)).flatMap((line) => line.split(/[\s"'/;]+/));
}

/** Worktrunk copies no file unasked, so the hooks that were written for it expect a checkout without local files. */
function chooseLateCopy(context: Context, hooks: ReadonlyMap<HookType, Pipeline>): LateCopy | undefined {
  const steps = START_HOOKS.flatMap((hook) =>
    (hooks.get(hook) ?? []).map((step, index) => ({ file: step[0]?.file, end: { hook, afterSteps: index + 1 } })),
  );
  const setting = context.settings.get('localFiles');
  if (setting === 'before-hooks') return undefined;
  if (setting === 'after-hooks') return steps.at(-1)?.end;
  if (setting) throw invalidSetting('localFiles', setting, 'before-hooks or after-hooks');

  const untilLastOfWorktrunk = steps.slice(0, steps.findLastIndex(({ file }) => file === WORKTRUNK_FILE) + 1);
  // A hook or a plugin of .config/worktree.toml may rely on the local files, so it must not run before the copy.
  const needsFiles = untilLastOfWorktrunk.some(({ file }) => file !== undefined && file !== WORKTRUNK_FILE);
  const last = untilLastOfWorktrunk.at(-1);
  if (!last || needsFiles || keepsEarlyCopy(context)) return undefined;
  return last.end;
}

/**
 * Whether a Worktrunk hook has an approval without `late_copy`. Such a hook was approved with the local files copied
 * first, and may depend on that order, so the order is kept. The user is told once.
 */
function keepsEarlyCopy({ repo, report }: Context): boolean {
  const approvals = readApprovals(repo).filter(({ file, use }) => file === WORKTRUNK_FILE && hookTypeOf(use));
  if (approvals.every((approval) => approval.late_copy)) return false;
  const notice = statePath(repo, 'notices', 'early-copy.json');
  if (!statOf(notice)) {
    report.info(
      `Local files such as .env are still copied before the hooks of ${strong(WORKTRUNK_FILE)}; for Worktrunk's order, run git config worktree-llm.localFiles after-hooks`,
    );
    bestEffort(() => writeState(notice, {}));
  }
  return true;
}

/** The keys may depend on each other, so if the user refuses one, the whole table is dropped. */
async function approvedEnv(context: Context): Promise<EnvSetting[]> {
  const { env } = await readProject(context);
  const refused = await seekApproval(
    context,
    env.map(({ command }) => command),
  );
  if (refused.length === 0) return env;
  const keys = listed(env.map(({ key }) => key));
  context.report.warn(`Skipping the project's ${strong('[env]')} table (${keys}): not approved`, APPROVAL_HINT);
  return [];
}
