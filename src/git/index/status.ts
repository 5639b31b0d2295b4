import { Failure } from '../../core/failure.ts';
import type { Host } from '../../core/host.ts';
import { listed, strong } from '../../core/text.ts';
import { Git, type Sha } from '../run.ts';

export interface StatusEntry {
  kind: 'changed' | 'unmerged' | 'untracked' | 'ignored';
  /** From the top of the worktree. A directory that git did not look into ends in `/`. */
  path: string;
  /** The old path of a rename or copy. */
  from?: string;
  /**
   * Git's letters (`M`, `A`, `D`, `R`, …) for the index against HEAD and the file against the index; `.` is no change.
   */
  staged: string;
  unstaged: string;
  /**
   * Git's four letters, for a submodule: `S`, then `C` new commits, `M` changed files, `U` untracked files, or dots.
   */
  submodule?: string;
  /** For a plain file whose only change is to its unstaged contents: the blob that both HEAD and the index have. */
  stagedBlob?: Sha;
}

export interface StatusOptions {
  /** `normal` names an untracked directory once; `all` names each file in it. */
  untracked?: 'no' | 'normal' | 'all';
  ignored?: boolean;
  /** Settings for this call alone, as `key=value`. */
  config?: readonly string[];
}

const KINDS = {
  '1': { kind: 'changed', pathField: 8 },
  '2': { kind: 'changed', pathField: 9 },
  u: { kind: 'unmerged', pathField: 10 },
  '?': { kind: 'untracked', pathField: 1 },
  '!': { kind: 'ignored', pathField: 1 },
} as const;

/** The status of the worktree where the command was typed. The repository need not be open. */
export function readStatusHere(host: Host): Promise<StatusEntry[]> {
  return readStatus(new Git(host, host.cwd));
}

/** Empty for a clean worktree, whatever the user's status settings hide. */
export async function readStatus(
  git: Git,
  { untracked = 'normal', ignored, config }: StatusOptions = {},
): Promise<StatusEntry[]> {
  const flags = [
    `--untracked-files=${untracked}`,
    '--ignore-submodules=none',
    `--ignored=${ignored ? 'matching' : 'no'}`,
  ];
  const records = await git.fields(['status', '--porcelain=v2', '-z', '--renames', ...flags], { config });
  const entries: StatusEntry[] = [];
  for (let index = 0; index < records.length; index++) {
    const fields = (records[index] ?? '').split(' ');
    const [type = '', letters = '', submodule = '', , stagedMode, mode, , blob] = fields;
    if (!(type in KINDS)) continue;
    const { kind, pathField } = KINDS[type as keyof typeof KINDS];
    const [staged = '.', unstaged = '.'] = pathField > 1 ? letters : '';
    const entry: StatusEntry = { kind, path: fields.slice(pathField).join(' '), staged, unstaged };
    if (type === '2') entry.from = records[++index];
    if (pathField > 1 && submodule.startsWith('S')) entry.submodule = submodule;
    if (type === '1' && letters === '.M' && mode === stagedMode && mode?.startsWith('100')) entry.stagedBlob = blob;
    entries.push(entry);
  }
  return entries;
}

export function pathsOf(entries: readonly StatusEntry[], kind?: StatusEntry['kind']): string[] {
  return entries.filter((entry) => !kind || entry.kind === kind).map((entry) => entry.path);
}

/** Staging an unmerged file would commit its conflict markers. */
export function refuseUnmerged(entries: readonly StatusEntry[]): void {
  const files = pathsOf(entries, 'unmerged');
  if (files.length === 0) return;
  const hint = 'Resolve them, stage them with git add, then run the same command again';
  throw new Failure('unresolved_conflicts', `There are unresolved conflicts in ${strong(listed(files))}`, {
    hint,
    files,
  });
}
