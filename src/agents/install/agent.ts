// `git worktree-setup agent`: an agent's hooks and skills, in the user's own settings.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { SetupAgentResult } from '../../api/agents.ts';
import type { Invocation } from '../../context/context.ts';
import { readText } from '../../core/files.ts';
import type { Host } from '../../core/host.ts';
import { listed, strong } from '../../core/text.ts';
import { findProgram } from '../../platform/run/find-program.ts';
import { KNOWN_AGENTS, type KnownAgent, PROGRAMS } from '../known.ts';
import type { HookSettings } from '../programs/program.ts';
import { applyChanges, type FileChange, summarize } from './file-change.ts';
import { type AgentHook, hooksAsSettings, planHooks } from './hook-settings.ts';
import { planSignedFile } from './signed-file.ts';
import { applySkills, planUserSkills } from './skills.ts';

/** True installs a part, false removes it, and undefined leaves it as it is. */
interface Parts {
  hooks: boolean;
  skills?: boolean;
  worktrees?: boolean;
}

interface HooksChange extends FileChange {
  /** What `--print` shows. */
  text: string;
}

export const NO_PARTS: Parts = { hooks: false, skills: false, worktrees: false };

const HELPER = 'git-worktree--helper';
const WORKTREE_EVENTS = ['WorktreeCreate', 'WorktreeRemove'];

export function setUpAgent(
  { host, report }: Invocation,
  agent: KnownAgent,
  parts: Parts,
  print: boolean,
): SetupAgentResult {
  const program = PROGRAMS[agent];
  const directory = program.skillsDirectory(host);
  // Agents may share a skills directory. Its skills stay while another of those agents has hooks installed.
  const sharers = KNOWN_AGENTS.filter(
    (other) => other !== agent && PROGRAMS[other].skillsDirectory(host) === directory && hasHooks(host, other),
  );
  const keepsShared = !parts.hooks && sharers.length > 0;
  const { text, ...hooks } = planAgentHooks(host, agent, parts);
  const skills = parts.skills === undefined || keepsShared ? [] : planUserSkills(host, directory, parts.skills);
  const files = summarize([hooks, ...skills]);
  if (print) return { agent, files, text };

  applyChanges(report, [hooks]);
  if (hooks.apply)
    report.done(`${parts.hooks ? 'Set up the hooks in' : 'Removed the hooks from'} ${strong(hooks.path)}`);
  applySkills(report, directory, skills, !!parts.skills);
  if (keepsShared) report.info(`Any skills in ${strong(directory)} stay, as ${listed(sharers)} reads them too`);
  if (!files.some(({ changed }) => changed))
    report.info(`${strong(agent)} ${parts.hooks ? 'is already set up' : 'has nothing to remove'}`);

  if (parts.hooks && hooks.apply) report.hint(program.hooks.activation);
  if (parts.hooks && !findProgram(host, HELPER))
    report.warn(`${strong(HELPER)} is not on PATH, so the hooks do nothing`, `Add ${host.packageRoot}/bin to PATH`);
  return { agent, files };
}

/** Removes every agent's hooks and skills. Nothing is said of an agent that has neither. */
export function removeAgentSetUp(invocation: Invocation): SetupAgentResult[] {
  const { host } = invocation;
  const hasSkills = (agent: KnownAgent): boolean =>
    planUserSkills(host, PROGRAMS[agent].skillsDirectory(host), false).some(({ apply }) => apply);

  return KNOWN_AGENTS.flatMap((agent) =>
    hasHooks(host, agent) || hasSkills(agent) ? setUpAgent(invocation, agent, NO_PARTS, false) : [],
  );
}

function hooksPath(host: Host, agent: KnownAgent): string {
  return join(PROGRAMS[agent].directory(host), PROGRAMS[agent].hooks.file);
}

export function hasHooks(host: Host, agent: KnownAgent): boolean {
  return readText(hooksPath(host, agent))?.includes(HELPER) ?? false;
}

function planAgentHooks(host: Host, agent: KnownAgent, parts: Parts): HooksChange {
  const { hooks } = PROGRAMS[agent];
  const path = hooksPath(host, agent);
  if (hooks.kind === 'plugin') {
    const text = readFileSync(join(host.packageRoot, hooks.source), 'utf8');
    return { text: text.trimEnd(), ...planSignedFile(path, parts.hooks ? text : undefined) };
  }
  const wanted: AgentHook[] = [
    ...(parts.hooks ? reportingHooks(agent, hooks) : []),
    ...(parts.worktrees ? WORKTREE_EVENTS : []).map((event) => ({
      event,
      command: `${HELPER} claude-worktree`,
      options: {},
    })),
  ];
  const keep = (event: string): boolean => parts.worktrees === undefined && WORKTREE_EVENTS.includes(event);
  return { text: hooksAsSettings(wanted), ...planHooks(host, path, wanted, keep) };
}

/** Any shell can run these commands, and they stay silent and successful even after this package is uninstalled. */
function reportingHooks(agent: KnownAgent, { subscriptions, briefingOptions }: HookSettings): AgentHook[] {
  const command = `${HELPER} agent-event ${agent} >/dev/null 2>&1 || true`;
  return [
    ...subscriptions.map((subscription) => ({ ...subscription, command })),
    { event: 'SessionStart', options: briefingOptions, command: `${HELPER} agent-briefing 2>/dev/null || true` },
  ];
}
