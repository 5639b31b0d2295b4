import { rmSync } from 'node:fs';
import { readText, writeAtomically } from '../core/files.ts';
import { digest } from '../core/ids.ts';
import type { Worktree } from '../git/worktrees/worktrees.ts';
import { checkoutStatePath, isDamaged, readState, writeState } from '../state/store.ts';
import { type ChangedFile, linesOf } from './diff/read-change.ts';
import type { Material } from './message/gather-material.ts';
import type { Group } from './split.ts';

/** What a message was written for. */
export interface Origin {
  key: string;
  /** The whole plan, if the commit is one of a split. */
  groups?: Group[];
}

/** The message of a commit that has not succeeded yet, so that a hook's rejection costs no second call to the model. */
export class KeptMessage {
  /** Plain text, which `git commit -F` takes and a person can edit. */
  readonly file: string;
  private readonly statePath: string;

  constructor(worktree: Worktree) {
    this.file = checkoutStatePath(worktree, 'message.txt');
    this.statePath = checkoutStatePath(worktree, 'message.json');
  }

  /** What was kept, if it was written for this change. */
  reuse(key: string): (Origin & { message: string }) | undefined {
    const origin = isDamaged(this.statePath) ? undefined : readState<Origin>(this.statePath);
    const message = origin?.key === key && readText(this.file)?.trim();
    return message ? { ...origin, message } : undefined;
  }

  keep(message: string, origin: Origin | undefined): void {
    writeAtomically(this.file, `${message}\n`);
    writeState(this.statePath, origin ?? {});
  }

  forget(): void {
    for (const path of [this.statePath, this.file]) rmSync(path, { force: true });
  }
}

/** A key that is the same for the same request about the same change, even after a formatter has run. */
export function changeKey({ files, hint, earlier }: Material, model: string | undefined): string {
  return digest(JSON.stringify([hint, model, earlier, files.map((file) => [file.path, file.status, essence(file)])]));
}

/** How often each token was gained or lost, leaving out the spaces and punctuation that formatters move. */
function essence(file: ChangedFile): string {
  if (file.cut || file.lines.length === 0) return file.after.sha;
  const counts = new Map<string, number>();
  for (const sign of ['+', '-'] as const) {
    const text = linesOf(file, sign).join('\n');
    for (const [token] of text.matchAll(/\w+|[^\s'"`,;()]/g)) {
      counts.set(token, (counts.get(token) ?? 0) + (sign === '+' ? 1 : -1));
    }
  }
  return digest(String([...counts].filter(([, count]) => count !== 0).sort()));
}
