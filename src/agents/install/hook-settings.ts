// Adds this package's hooks to an agent's JSON settings, and removes them, leaving all else as the user wrote it.
import { rmSync } from 'node:fs';
import { bestEffort } from '../../core/failure.ts';
import { readText, statOf } from '../../core/files.ts';
import type { Host } from '../../core/host.ts';
import { fileNameFor } from '../../core/ids.ts';
import { JsonFile } from '../../core/user-files/json-file.ts';
import { readStateUnlessDamaged, userStatePath, writeState } from '../../state/store.ts';
import type { Subscription } from '../programs/program.ts';
import type { FileChange } from './file-change.ts';

export interface AgentHook extends Subscription {
  command: string;
}

/** What a settings file was like before set-up, so that removing the hooks takes away only what set-up made. */
interface InstallRecord {
  existed: boolean;
  /** The objects and lists that were already empty, as dotted paths such as `hooks.Stop`. */
  emptyContainers: string[];
}

interface InstalledHook {
  event: string;
  group: number;
  index: number;
  matcher: unknown;
  command: string;
}

const CALLS_HELPER = /\bgit-worktree--helper (agent-event|agent-briefing|claude-worktree)\b/;
const UNEDITED =
  /^git-worktree--helper (agent-event \w+ >\/dev\/null 2>&1 \|\| true|agent-briefing 2>\/dev\/null \|\| true|claude-worktree)$/;

export function hooksAsSettings(hooks: readonly AgentHook[]): string {
  const groupsFor = (event: string): object[] => hooks.filter((hook) => hook.event === event).map(groupOf);
  const settings = { hooks: Object.fromEntries(hooks.map(({ event }) => [event, groupsFor(event)])) };
  return JSON.stringify(settings, undefined, 2);
}

/**
 * Installs `wanted` and removes this package's other hooks. A hook stays if the user has edited it, or if `keep`
 * returns true for its event.
 */
export function planHooks(
  host: Host,
  path: string,
  wanted: readonly AgentHook[],
  keep: (event: string) => boolean,
): FileChange {
  const file = new JsonFile(path);
  const recordPath = userStatePath(host, 'agent-settings', `${fileNameFor(path)}.json`);
  const installed = installedHooks(file);
  const stored = installed.length > 0 ? readStateUnlessDamaged<InstallRecord>(recordPath) : undefined;
  const record = stored ?? { existed: file.original !== undefined, emptyContainers: emptyContainers(file) };

  const isEdited = ({ command }: InstalledHook): boolean => !UNEDITED.test(command);
  // A hook that the user has edited counts as the wanted hook if both call the same `git worktree--helper` task.
  const serves = (present: InstalledHook, hook: AgentHook): boolean =>
    present.event === hook.event &&
    (isEdited(present)
      ? helperTaskOf(present) === helperTaskOf(hook)
      : present.matcher === hook.matcher && present.command === hook.command);
  const surplus = installed.filter(
    (present) => !keep(present.event) && !isEdited(present) && !wanted.some((hook) => serves(present, hook)),
  );
  const missing = wanted.filter((hook) => !installed.some((present) => serves(present, hook)));
  if (surplus.length + missing.length === 0) return { path };

  // The last hook is removed first, so that no removal shifts the index of the next.
  for (const { event, group, index } of surplus.reverse()) {
    file.remove(['hooks', event, group, 'hooks', index]);
    if (isEmpty(file.get(['hooks', event, group, 'hooks']))) file.remove(['hooks', event, group]);
    for (const container of [['hooks', event], ['hooks']])
      if (isEmpty(file.get(container)) && !record.emptyContainers.includes(container.join('.'))) file.remove(container);
  }
  for (const hook of missing) file.append(['hooks', hook.event], groupOf(hook));

  const apply = (): void => {
    file.save();
    // A file that set-up made is the user's once it holds a comment, or is a link into their dotfiles.
    if (!record.existed && statOf(path)?.isFile() && readText(path)?.trim() === '{}') rmSync(path);
    bestEffort(() =>
      installedHooks(file).length > 0 ? writeState(recordPath, record) : rmSync(recordPath, { force: true }),
    );
  };
  return { path, apply };
}

function helperTaskOf({ command }: { command: string }): string | undefined {
  return CALLS_HELPER.exec(command)?.[1];
}

function groupOf({ matcher, command, options }: AgentHook): object {
  return { matcher, hooks: [{ type: 'command', command, ...options }] };
}

function installedHooks(file: JsonFile): InstalledHook[] {
  return Object.entries(fieldsOf(file.get(['hooks']))).flatMap(([event, groups]) =>
    itemsOf(groups).flatMap(({ matcher, hooks }, group) =>
      itemsOf(hooks).flatMap(({ command }, index) =>
        typeof command === 'string' && CALLS_HELPER.test(command) ? { event, group, index, matcher, command } : [],
      ),
    ),
  );
}

function emptyContainers(file: JsonFile): string[] {
  const paths = [['hooks'], ...Object.keys(fieldsOf(file.get(['hooks']))).map((event) => ['hooks', event])];
  return paths.filter((path) => isEmpty(file.get(path))).map((path) => path.join('.'));
}

const fieldsOf = (value: unknown): Record<string, unknown> => ({ ...(value as object) });
const itemsOf = (value: unknown): Record<string, unknown>[] => (Array.isArray(value) ? value.map(fieldsOf) : []);
const isEmpty = (value: unknown): boolean => typeof value === 'object' && Object.keys(fieldsOf(value)).length === 0;
