import { join } from 'node:path';
import { decodeUserText, readUserText } from '../../core/user-text.ts';
import { readAttributes } from '../../git/config/attributes.ts';
import { type FilePatch, readPatches } from '../../git/diff/patch-stream.ts';
import { readFileAt } from '../../git/objects/objects.ts';
import type { Repository } from '../../git/repository.ts';
import type { Git, Sha } from '../../git/run.ts';
import type { Worktree } from '../../git/worktrees/worktrees.ts';
import { ATTRIBUTES, type FileKind, isShown, kindByPath, kindOf } from './kinds.ts';
import { isSecretFile } from './secret-files.ts';

const IGNORE_FILE = '.llmignore';

/** Only files of a shown kind keep their lines. */
export interface ChangedFile extends FilePatch {
  kind: FileKind;
}

/** Two trees or commits, and the checkout whose attributes and ignore file apply, if there is one. */
export interface Span {
  from: Sha;
  to: Sha;
  worktree: Worktree | undefined;
}

const MOST_KEPT_OF_FILE = 2_000_000;
/** Enough to tell what a file is. */
const SAMPLE = 8000;
/** Git cuts the line that it quotes in a hunk's header at 80 bytes, then drops spaces and a broken character. */
const CUT_HEADING = 75;

/** The one filter through which every entry point reads a change. */
export async function readChange(repo: Repository, span: Span): Promise<ChangedFile[]> {
  const checkout = span.worktree ?? (await repo.currentWorktree());
  const git = checkout ? repo.at(checkout) : repo.git;
  const keep = ({ path, status }: FilePatch): number =>
    status !== 'deleted' && /source|prose/.test(kindByPath(path)) ? MOST_KEPT_OF_FILE : SAMPLE;
  const [patches, isIgnored] = await Promise.all([
    readPatches(git, span.from, span.to, keep),
    readIgnoreFiles(repo, git, span),
  ]);
  const attributes = await readAttributes(repo, git, patches.flatMap(namesOf), ATTRIBUTES);
  return patches.map((patch) => {
    // What was private under its old name still is.
    const names = namesOf(patch);
    const start = patch.lines.slice(0, 100).map((line) => `${line.slice(1)}\n`);
    let kind = kindOf(patch, { ...attributes.get(patch.from ?? ''), ...attributes.get(patch.path) });
    if (names.some(isIgnored)) kind = 'excluded';
    if (names.some((name) => isSecretFile(name, start.join('')))) kind = 'secret';
    return {
      ...patch,
      kind,
      lines: isShown(kind) && patch.status !== 'deleted' ? patch.lines.map(withSafeHeading) : [],
    };
  });
}

/** A hunk's header quotes an earlier line, which masking cannot judge if it is cut short or torn out of a key. */
function withSafeHeading(line: string): string {
  const [, range, heading] = /^(@@.*?@@) (.*)/s.exec(line) ?? [];
  if (!range || !heading) return line;
  if (/^[A-Za-z0-9+/=]+$/.test(heading)) return range;
  return Buffer.byteLength(heading) < CUT_HEADING ? line : `${range} ${heading.replace(/["'`].*|[^\s(=]*$/s, '')}`;
}

function namesOf({ path, from }: FilePatch): string[] {
  return from ? [path, from] : [path];
}

/** The main worktree's file counts too, as an untracked one is not in the others. */
async function readIgnoreFiles(repo: Repository, git: Git, { worktree, to }: Span): Promise<(path: string) => boolean> {
  const directories = new Set([repo.root, git.cwd]);
  const texts = [...directories].map((directory) => readUserText(join(directory, IGNORE_FILE)));
  const committed = worktree ? undefined : await readFileAt(git, to, IGNORE_FILE);
  const lists = [...texts, committed && decodeUserText(committed, IGNORE_FILE)].flatMap((text) => text || []);
  if (lists.length === 0) return () => false;
  const { default: ignore } = await import('ignore');
  const matchers = lists.map((list) => ignore({ allowRelativePaths: true }).add(list));
  return (path) => matchers.some((matcher) => matcher.ignores(path));
}

/** The lines that a file gains or loses, without their signs. */
export function linesOf({ lines }: ChangedFile, sign: '+' | '-'): string[] {
  return lines.filter((line) => line.startsWith(sign)).map((line) => line.slice(1));
}
