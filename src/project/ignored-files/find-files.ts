// The first half of a copy: which files of the source worktree are wanted.
import { type Dirent, readdirSync, readlinkSync, type Stats, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, resolve } from 'node:path';
import type { CopyResult } from '../../api/project.ts';
import { bestEffort, errno } from '../../core/failure.ts';
import { isInside, realPath, statOf } from '../../core/files.ts';
import { CONTEXT_FILE, GUIDE_FILE } from '../../purpose/fields.ts';
import { isInToolFolder, isLocalFile } from './copied-by-default.ts';
import type { Patterns } from './worktreeinclude.ts';

/** Version control's own data, and other tools' folders of worktrees and state. */
const NEVER_COPIED = new Set('.git .hg .svn .jj .sl .bzr .pijul .worktrees .conductor .entire'.split(' '));

export interface FileSearch {
  /** The real path of the source worktree. */
  from: string;
  /** The paths to start from, as git lists ignored ones. */
  ignored: readonly string[];
  /** If absent, all of `ignored` is wanted. */
  include?: Patterns;
  /** Called for each path that the search visits. A directory's path ends in `/`. */
  isExcluded(path: string): boolean;
}

export interface FoundFile {
  path: string;
  /** A link that is copied by its contents has the kind of its target. */
  kind: 'directory' | 'file' | 'link';
  /** The wanted path that this file is, or lies in. A directory's path ends in `/`. */
  entry: string;
}

interface FoundFiles extends Pick<CopyResult, 'skipped'> {
  /** Parents come before what they hold. */
  files: FoundFile[];
}

export function findFiles(search: FileSearch): FoundFiles {
  const walk = new Walk(search);
  for (const listed of search.ignored) {
    const path = listed.replace(/\/$/, '');
    const stats = statOf(`${search.from}/${path}`);
    if (stats && path !== CONTEXT_FILE && path !== GUIDE_FILE) walk.visit(path, stats, undefined);
  }
  return { files: walk.files, skipped: walk.skipped };
}

class Walk implements FoundFiles {
  readonly files: FoundFile[] = [];
  readonly skipped: FoundFiles['skipped'] = [];
  /** The real paths of the linked directories that the walk is inside. */
  private readonly followed: string[] = [];

  constructor(private readonly search: FileSearch) {}

  /** `outerEntry` is the wanted directory that holds the path, if there is one. */
  visit(path: string, own: Dirent | Stats, outerEntry: string | undefined): void {
    const { from, include, isExcluded } = this.search;
    const type = own.isSymbolicLink() && this.isCopiedByContents(path, outerEntry) ? targetOf(from, path) : own;
    const spelled = type?.isDirectory() ? `${path}/` : path;
    if (NEVER_COPIED.has(basename(path)) || isExcluded(spelled)) return;
    const entry = outerEntry ?? (!include || include.matches(spelled) ? spelled : undefined);

    if (type?.isDirectory()) {
      if (!entry && !include?.mayMatchIn(spelled)) return;
      if (own.isSymbolicLink()) this.enterLink(path, entry);
      else this.enter(path, entry);
    } else if (entry) this.addFile(path, type, entry);
  }

  /** `type` is undefined for a link whose target is missing. */
  private addFile(path: string, type: Dirent | Stats | undefined, entry: string): void {
    if (!type) this.skipped.push({ path, reason: 'it is a link that leads nowhere' });
    else if (type.isFile()) this.files.push({ path, kind: 'file', entry });
    else if (type.isSymbolicLink()) this.files.push({ path, kind: 'link', entry });
    else this.skipped.push({ path, reason: 'it is a socket, a pipe or a device' });
  }

  private enter(path: string, entry: string | undefined): void {
    if (entry) this.files.push({ path, kind: 'directory', entry });
    for (const child of this.children(path)) this.visit(`${path}/${child.name}`, child, entry);
  }

  private enterLink(path: string, entry: string | undefined): void {
    const { from } = this.search;
    const real = realPath(`${from}/${path}`);
    if ([from, ...this.followed].some((around) => isInside(around, real))) {
      this.skipped.push({ path, reason: 'it is a link to a directory around it' });
      return;
    }
    this.followed.push(real);
    this.enter(path, entry);
    this.followed.pop();
  }

  private children(path: string): Dirent[] {
    try {
      return readdirSync(`${this.search.from}/${path}`, { withFileTypes: true });
    } catch (error) {
      this.skipped.push({ path, reason: reasonFor(error) });
      return [];
    }
  }

  /**
   * Whether to copy a symlink's target in place of the link. Settings and secrets are copied that way, because a write
   * through a link would change the user's original.
   * Links among dependencies, to programs and to directories of data have to stay links.
   */
  private isCopiedByContents(path: string, outerEntry: string | undefined): boolean {
    const { from, include } = this.search;
    const target = targetOf(from, path);
    const leadsOut = this.followed.length > 0 || leadsOutOf(from, path);
    if (target?.isDirectory()) return leadsOut && isInToolFolder(path);
    if (isLocalFile(path)) return true;
    if (!include || !target) return false;
    const isListedItself = !outerEntry;
    const isProgram = (target.mode & 0o111) !== 0;
    return isListedItself || (leadsOut && !isProgram);
  }
}

const targetOf = (from: string, link: string): Stats | undefined => bestEffort(() => statSync(`${from}/${link}`));

/** Whether the same link in another worktree would lead to something outside that worktree. */
function leadsOutOf(from: string, link: string): boolean {
  const target = readlinkSync(`${from}/${link}`);
  return isAbsolute(target) || !isInside(resolve(from, dirname(link), target), from);
}

/** Why one file could not be copied. A fault that would hit every other file too is thrown. */
export function reasonFor(error: unknown): string {
  const code = errno(error);
  if (!code || ['ENOSPC', 'EDQUOT', 'EROFS'].includes(code)) throw error;
  return code === 'ENOENT' ? 'it vanished' : (/^\w+: ([^,]+)/.exec((error as Error).message)?.[1] ?? code);
}
