import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { SetupAgentResult } from '../../api/agents.ts';
import type { Invocation } from '../../context/context.ts';
import { listDirectory } from '../../core/files.ts';
import type { Host } from '../../core/host.ts';
import { plural, strong } from '../../core/text.ts';
import { findProgram } from '../../platform/process.ts';
import { type KnownAgent, PROGRAMS } from '../known.ts';
import type { HookPlugin, HookSettings } from '../programs/program.ts';
import type { FileChange } from './change.ts';
import { type Hook, hooksAsSettings, planHooks } from './hook-settings.ts';
import { planSignedFile } from './signed-file.ts';

/** True installs a part, false removes it, and undefined leaves it as it is. */
interface Parts {
  hooks: boolean;
  skills?: boolean;
  worktrees?: boolean;
}

const HELPER = 'git-worktree--helper';
const WORKTREE_EVENTS = ['WorktreeCreate', 'WorktreeRemove'];

export function setUpAgent(
  { host, report }: Invocation,
  agent: KnownAgent,
  parts: Parts,
  print: boolean,
): SetupAgentResult {
  const program = PROGRAMS[agent];
  const path = join(program.directory(host), program.hooks.file);
  const { text, ...hooks } =
    program.hooks.kind === 'plugin'
      ? planPlugin(host, path, program.hooks, parts)
      : planSettings(host, agent, path, program.hooks, parts);
  const skills = parts.skills === undefined ? [] : planSkills(host, agent, parts.skills);
  const changes = [hooks, ...skills];
  const files = changes.map(({ path, apply }) => ({ path, changed: apply !== undefined }));
  if (print) return { agent, files, text };

  for (const { path, apply, foreign } of changes) {
    apply?.();
    if (foreign) report.warn(`Left ${strong(path)} alone, as it is not as we wrote it`, 'To be rid of it, delete it');
  }
  if (hooks.apply)
    report.done(`${parts.hooks ? 'Set up our hooks in' : 'Removed our hooks from'} ${strong(hooks.path)}`);
  const count = skills.filter(({ apply }) => apply).length;
  const [verb, place] = parts.skills ? ['Installed', 'in'] : ['Removed', 'from'];
  if (count > 0) report.done(`${verb} ${plural(count, 'skill')} ${place} ${strong(program.skillsDirectory(host))}`);
  if (!hooks.apply && count === 0)
    report.info(parts.hooks ? `${strong(agent)} is already set up` : `${strong(agent)} has nothing of ours to remove`);

  if (parts.hooks && hooks.apply) report.hint(program.hooks.activation);
  if (parts.hooks && !findProgram(host, HELPER))
    report.warn(`${strong(HELPER)} is not on PATH, so the hooks do nothing`, `Add ${host.packageRoot}/bin to PATH`);
  return { agent, files };
}

interface HooksChange extends FileChange {
  /** What `--print` shows. */
  text: string;
}

function planSettings(
  host: Host,
  agent: KnownAgent,
  path: string,
  { subscriptions }: HookSettings,
  { hooks, worktrees }: Parts,
): HooksChange {
  // Any shell can run this line, and it stays silent and successful even after this package is uninstalled.
  const command = `${HELPER} agent-event ${agent} >/dev/null 2>&1 || true`;
  const wanted: Hook[] = [
    ...(hooks ? subscriptions : []).map((subscription) => ({ ...subscription, command })),
    ...(worktrees ? WORKTREE_EVENTS : []).map((event) => ({
      event,
      command: `${HELPER} claude-worktree`,
      options: {},
    })),
  ];
  const keep = (event: string): boolean => worktrees === undefined && WORKTREE_EVENTS.includes(event);
  return { text: hooksAsSettings(wanted), ...planHooks(host, path, wanted, keep) };
}

function planPlugin(host: Host, path: string, { source }: HookPlugin, { hooks }: Parts): HooksChange {
  const text = readFileSync(join(host.packageRoot, source), 'utf8');
  return { text: text.trimEnd(), ...planSignedFile(path, hooks ? text : undefined) };
}

function planSkills(host: Host, agent: KnownAgent, install: boolean): FileChange[] {
  const source = join(host.packageRoot, 'skills');
  return listDirectory(source).map((name) => {
    const contents = install ? readFileSync(join(source, name, 'SKILL.md'), 'utf8') : undefined;
    return planSignedFile(join(PROGRAMS[agent].skillsDirectory(host), name, 'SKILL.md'), contents);
  });
}
