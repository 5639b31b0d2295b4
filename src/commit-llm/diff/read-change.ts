import { readAttributes } from '../../git/config/attributes.ts';
import { type FilePatch, readPatches } from '../../git/diff/patch-stream.ts';
import type { Repository } from '../../git/repository.ts';
import type { Sha } from '../../git/run.ts';
import type { Worktree } from '../../git/worktrees/worktrees.ts';
import { ATTRIBUTES, type FileKind, isShown, kindByPath, kindOf } from './file-kinds.ts';
import { readVersions, type Versions } from './file-versions.ts';
import { readLlmIgnore } from './llmignore.ts';
import { asCellSource } from './notebook.ts';
import { isSecretFile } from './secret-files.ts';

/** Only files of a shown kind keep their lines. */
export interface ChangedFile extends FilePatch {
  kind: FileKind;
  /** Absent if the file is withheld, deleted, data or too large. */
  versions?: Versions;
}

/** Two trees or commits to compare, and the worktree whose attributes and ignore file apply, if there is one. */
export interface Span {
  from: Sha;
  to: Sha;
  worktree: Worktree | undefined;
}

const MOST_KEPT_OF_FILE = 2_000_000;
/** How much of a file is enough to tell its kind. */
const SAMPLE = 8000;

/** The one filter through which every entry point reads a change. */
export async function readChange(repo: Repository, span: Span): Promise<ChangedFile[]> {
  const checkout = span.worktree ?? (await repo.currentWorktree());
  const git = checkout ? repo.at(checkout) : repo.git;
  const keep = ({ path, status }: FilePatch): number =>
    status !== 'deleted' && /source|prose/.test(kindByPath(path)) ? MOST_KEPT_OF_FILE : SAMPLE;
  const [patches, isIgnored] = await Promise.all([
    readPatches(git, span.from, span.to, keep),
    readLlmIgnore(repo, git, span.worktree ? undefined : span.to),
  ]);
  const readable = patches.filter(
    ({ path, status, lines }) =>
      status !== 'deleted' && /source|prose|notebook/.test(kindByPath(path)) && lines.length > 0,
  );
  const [attributes, versions] = await Promise.all([
    readAttributes(repo, git, patches.flatMap(namesOf), ATTRIBUTES),
    readVersions(git, readable),
  ]);
  const lacksVersions = new Set(readable.filter((patch) => !versions.has(patch)));
  const kindOfPatch = (patch: FilePatch): FileKind => {
    // A file that was private under its old name still is.
    const names = namesOf(patch);
    const start = patch.lines.slice(0, 100).map((line) => `${line.slice(1)}\n`);
    if (names.some((name) => isSecretFile(name, start.join('')))) return 'secret';
    if (names.some(isIgnored)) return 'excluded';
    const kind = kindOf(patch, { ...attributes.get(patch.from ?? ''), ...attributes.get(patch.path) });
    // Only the whole of a manifest tells whether a hunk lies in a Kubernetes Secret.
    return isShown(kind) && /\.ya?ml$/.test(patch.path) && lacksVersions.has(patch) ? 'oversized' : kind;
  };
  return patches.map((patch) => {
    const kind = kindOfPatch(patch);
    if (!isShown(kind) || patch.status === 'deleted' || patch.lines.length === 0) return { ...patch, kind, lines: [] };
    if (kind === 'notebook') return asCellSource(patch, versions.get(patch));
    return { ...patch, kind, versions: versions.get(patch) };
  });
}

function namesOf({ path, from }: FilePatch): string[] {
  return from ? [path, from] : [path];
}

/** The lines that a file gains or loses, without their signs. */
export function linesOf({ lines }: ChangedFile, sign: '+' | '-'): string[] {
  return lines.filter((line) => line.startsWith(sign)).map((line) => line.slice(1));
}
