import { rmSync } from 'node:fs';
import { bestEffort } from '../../core/failure.ts';
import { fileNameFor, readText, statOf } from '../../core/files.ts';
import type { Host } from '../../core/host.ts';
import { JsonFile } from '../../core/json-file.ts';
import { isDamaged, readState, userStatePath, writeState } from '../../state/store.ts';
import type { Subscription } from '../programs/program.ts';
import type { FileChange } from './change.ts';

export interface Hook extends Subscription {
  command: string;
}

/** What a settings file was like without us, so that removing our hooks tidies away only what we made. */
interface Receipt {
  existed: boolean;
  /** Dotted paths. */
  emptyContainers: string[];
}

interface InstalledHook {
  event: string;
  group: number;
  index: number;
  matcher: unknown;
  command: string;
}

const CALLS_US = /\bgit-worktree--helper (agent-event|claude-worktree)\b/;
const AS_WE_WROTE_IT = /^git-worktree--helper (agent-event \w+ >\/dev\/null 2>&1 \|\| true|claude-worktree)$/;

export function hooksAsSettings(hooks: readonly Hook[]): string {
  const settings = { hooks: Object.fromEntries(hooks.map((hook) => [hook.event, [groupOf(hook)]])) };
  return JSON.stringify(settings, undefined, 2);
}

/** Makes `wanted` our hooks in a settings file, beside those for which `keep` holds or that the user has edited. */
export function planHooks(
  host: Host,
  path: string,
  wanted: readonly Hook[],
  keep: (event: string) => boolean,
): FileChange {
  const file = new JsonFile(path);
  const receiptPath = userStatePath(host, 'agent-settings', `${fileNameFor(path)}.json`);
  const installed = installedHooks(file);
  const stored = installed.length > 0 && !isDamaged(receiptPath) ? readState<Receipt>(receiptPath) : undefined;
  const receipt = stored ?? { existed: file.original !== undefined, emptyContainers: emptyContainers(file) };

  const isEdited = ({ command }: InstalledHook): boolean => !AS_WE_WROTE_IT.test(command);
  const serves = (ours: InstalledHook, hook: Hook): boolean =>
    ours.event === hook.event && (isEdited(ours) || (ours.matcher === hook.matcher && ours.command === hook.command));
  const surplus = installed.filter(
    (ours) => !keep(ours.event) && !isEdited(ours) && !wanted.some((hook) => serves(ours, hook)),
  );
  const missing = wanted.filter((hook) => !installed.some((ours) => serves(ours, hook)));
  if (surplus.length + missing.length === 0) return { path };

  // Last first, so that no removal moves the next.
  for (const { event, group, index } of surplus.reverse()) {
    file.remove(['hooks', event, group, 'hooks', index]);
    if (isEmpty(file.get(['hooks', event, group, 'hooks']))) file.remove(['hooks', event, group]);
    for (const container of [['hooks', event], ['hooks']])
      if (isEmpty(file.get(container)) && !receipt.emptyContainers.includes(container.join('.')))
        file.remove(container);
  }
  for (const hook of missing) file.append(['hooks', hook.event], groupOf(hook));

  const apply = (): void => {
    file.save();
    // A file that we made is the user's once it holds a comment, or is a link into their dotfiles.
    if (!receipt.existed && statOf(path)?.isFile() && readText(path)?.trim() === '{}') rmSync(path);
    bestEffort(() =>
      installedHooks(file).length > 0 ? writeState(receiptPath, receipt) : rmSync(receiptPath, { force: true }),
    );
  };
  return { path, apply };
}

function groupOf({ matcher, command, options }: Hook): object {
  return { matcher, hooks: [{ type: 'command', command, ...options }] };
}

function installedHooks(file: JsonFile): InstalledHook[] {
  return Object.entries(fieldsOf(file.get(['hooks']))).flatMap(([event, groups]) =>
    itemsOf(groups).flatMap(({ matcher, hooks }, group) =>
      itemsOf(hooks).flatMap(({ command }, index) =>
        typeof command === 'string' && CALLS_US.test(command) ? { event, group, index, matcher, command } : [],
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
