// The skills that teach an agent this package's commands, for one user or for a repository.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { SetupSkillsResult } from '../../api/agents.ts';
import type { Context } from '../../context/context.ts';
import { Failure } from '../../core/failure.ts';
import { isInside, listDirectory, realPath, statOf } from '../../core/files.ts';
import type { Host } from '../../core/host.ts';
import type { Reporter } from '../../core/reporter.ts';
import { plural, shellQuote, strong } from '../../core/text.ts';
import { type KnownAgent, PROGRAMS } from '../known.ts';
import { applyChanges, type FileChange, summarize } from './file-change.ts';
import { planSignedFile } from './signed-file.ts';

/** Also plans to remove the copies that an earlier release put elsewhere, as an agent would find each skill twice. */
export function planUserSkills(host: Host, directory: string, install: boolean): FileChange[] {
  const former = Object.values(PROGRAMS)
    .filter((program) => program.skillsDirectory(host) === directory)
    .flatMap((program) => program.formerSkillsDirectory?.(host) ?? [])
    .filter((other) => realPath(other) !== realPath(directory))
    .flatMap((other) => planSkills(host, other, false));
  return [...planSkills(host, directory, install), ...former.filter(({ apply }) => apply)];
}

export function applySkills(report: Reporter, directory: string, changes: FileChange[], install: boolean): void {
  applyChanges(report, changes);
  const changed = changes.filter(({ apply }) => apply);
  const count = changed.filter(({ path }) => isInside(path, directory)).length;
  const [verb, preposition] = install ? ['Installed', 'in'] : ['Removed', 'from'];
  if (count > 0) report.done(`${verb} ${plural(count, 'skill')} ${preposition} ${strong(directory)}`);
  if (changed.length > count) report.done(`Removed ${plural(changed.length - count, 'skill')} of an earlier release`);
}

/** Writes the skills into the current worktree, for the user to commit, or removes them from it. */
export async function setUpProjectSkills(
  { host, repo, report }: Context,
  agents: readonly KnownAgent[],
  install: boolean,
): Promise<SetupSkillsResult> {
  const { path } = await repo.requireCurrentWorktree();
  // Teams often link one agent's directory to another agent's.
  const directories = [...new Set(agents.map((agent) => realPath(join(path, PROGRAMS[agent].projectSkills))))];
  const plans = directories.map((directory) => ({ directory, changes: planSkills(host, directory, install) }));
  const files = summarize(plans.flatMap(({ changes }) => changes));
  const outside = files.find((file) => !isInside(realPath(file.path), path));
  if (outside) {
    const hint = 'Replace the link with a directory, or name only the other agents';
    throw new Failure('invalid_file', `A link leads out of the worktree, to ${strong(realPath(outside.path))}`, {
      hint,
    });
  }
  for (const { directory, changes } of plans) applySkills(report, directory, changes, install);
  if (!files.some(({ changed }) => changed)) {
    report.info(install ? 'This worktree has the skills already' : 'This worktree has no skills to remove');
  } else if (install) {
    report.hint(`To share them, commit them: git add ${directories.map(shellQuote).join(' ')}`);
    warnOfDuplicates(host, report, agents);
  }
  return { files };
}

function planSkills(host: Host, directory: string, install: boolean): FileChange[] {
  const source = join(host.packageRoot, 'skills');
  return listDirectory(source).map((name) => {
    const contents = install ? readFileSync(join(source, name, 'SKILL.md'), 'utf8') : undefined;
    return planSignedFile(join(directory, name, 'SKILL.md'), contents);
  });
}

function warnOfDuplicates(host: Host, report: Reporter, agents: readonly KnownAgent[]): void {
  if (!agents.includes('gemini') || !statOf(join(PROGRAMS.gemini.skillsDirectory(host), 'worktree-merge'))) return;
  const hint = 'To remove your own copies, run git worktree-setup agent gemini --no-skills';
  report.warn('Your home directory has these skills too, and Gemini CLI warns of each that it finds twice', hint);
}
