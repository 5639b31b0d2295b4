// The project's `[env]` table, which sets keys in a new worktree's own environment files.
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Context } from '../../context/context.ts';
import { Failure, tolerate } from '../../core/failure.ts';
import { realPath, statOf, writeAtomically } from '../../core/files.ts';
import { listed, strong } from '../../core/text.ts';
import { readCommittedFiles } from '../../git/objects/committed-files.ts';
import type { Worktree } from '../../git/worktrees/worktrees.ts';
import { renderTemplate } from '../../template/render.ts';
import type { EnvSetting } from '../config/schema.ts';
import { keepOutOfCommits } from '../ignored-files/copy-ignored.ts';
import { liveVariables, variablesFor } from '../run/variables.ts';
import { hasKey, quoteValue, withValue } from './dotenv.ts';

/** What a dev server reads. `.env.test` and `.env.production` are left out, as their values differ on purpose. */
export const DEVELOPMENT_FILES = [
  '.env',
  '.env.local',
  '.env.development',
  '.env.development.local',
  '.dev.vars',
  '.envrc',
];

export function envFilesOf({ path }: EnvSetting): string[] {
  return path === undefined ? DEVELOPMENT_FILES : [path];
}

/**
 * Sets each key in the files that have the key, or else in the first file. Until the last pass, a hook may still
 * make a file or set a variable, so earlier passes create no file and give no warning.
 */
export async function applyEnvTable(
  context: Context,
  worktree: Worktree,
  settings: readonly EnvSetting[],
  { isLastPass }: { isLastPass: boolean },
): Promise<void> {
  if (settings.length === 0) return;
  const { repo, report } = context;
  const paths = [...new Set(settings.flatMap(envFilesOf))];
  const committed = worktree.head ? await readCommittedFiles(repo.git, worktree.head, paths) : [];
  const tracked = new Set(paths.filter((_, index) => committed[index]));
  const variables = await variablesFor(context, worktree);
  const changes = new Map<string, string[]>();

  for (const setting of settings) {
    const { key, template, command } = setting;
    try {
      const live = await liveVariables(repo, variables, template);
      const value = quoteValue(await renderTemplate(template, live, `env.${key} of ${command.file}`), template);
      for (const path of filesToSet(worktree, setting, tracked)) {
        const file = join(worktree.path, path);
        if (!isLastPass && !statOf(file)) continue;
        if (!statOf(file)) await keepOutOfCommits(context, worktree, [path]);
        const before = contentsOf(file);
        const after = withValue(before, key, value);
        if (after.equals(before)) continue;
        writeAtomically(file, after, 0o600);
        changes.set(path, [...(changes.get(path) ?? []), key]);
      }
    } catch (error) {
      const { message, hint } = tolerate(error);
      if (isLastPass) report.warn(`${strong(key)} was not set: ${message}`, hint);
    }
  }
  for (const [path, keys] of changes) report.done(`Set ${strong(listed(keys))} in ${path}`);
}

function filesToSet(worktree: Worktree, setting: EnvSetting, tracked: ReadonlySet<string>): string[] {
  const untracked = envFilesOf(setting).filter((path) => !tracked.has(path));
  if (untracked.length === 0) {
    const hint = 'Name a file that git ignores, such as .env.local';
    throw new Failure('invalid_file', `git tracks ${setting.path}`, { hint });
  }
  const holders = untracked.filter((path) => hasKey(contentsOf(join(worktree.path, path)), setting.key));
  const chosen = holders.length > 0 ? holders : untracked.slice(0, 1);
  const shared = chosen.find((path) => {
    const file = join(worktree.path, path);
    return realPath(dirname(file)) !== dirname(file) || statOf(file)?.isFile() === false;
  });
  if (shared === undefined) return chosen;
  const hint = `Have it copied instead, or put the key under [env.".env.local"]`;
  throw new Failure('invalid_file', `${shared} is a link or a directory, and not this worktree's own file`, { hint });
}

function contentsOf(file: string): Buffer {
  return statOf(realPath(file))?.isFile() ? readFileSync(file) : Buffer.alloc(0);
}
