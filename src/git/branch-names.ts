import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { readText, statOf, unlessMissing } from '../core/files.ts';
import type { Host } from '../core/host.ts';
import { Git } from './git.ts';
import { linkedRegistrations } from './worktrees.ts';

/** Names alone, for completion, which cannot afford the child process that opening a repository starts. */
export class BranchNames {
  private readonly git: Git | undefined;

  constructor(
    host: Host,
    private readonly commonDir: string,
  ) {
    // Only the `files` format can be read in process.
    this.git = statOf(join(commonDir, 'reftable')) && new Git(host, commonDir, { GIT_DIR: commonDir });
  }

  local(): Promise<string[]> {
    return this.under('refs/heads/');
  }

  /** Such as `origin/main`. */
  async remote(): Promise<string[]> {
    return (await this.under('refs/remotes/')).filter((name) => !name.endsWith('/HEAD'));
  }

  tags(): Promise<string[]> {
    return this.under('refs/tags/');
  }

  /** Those that are checked out in a linked worktree, or being rebased in one. */
  async inLinkedWorktrees(): Promise<string[]> {
    const texts = this.git
      ? (await this.git.text(['worktree', 'list', '--porcelain'])).split('\n\n').slice(1)
      : linkedRegistrations(this.commonDir).map(
          ({ gitDir }) => readText(join(gitDir, 'rebase-merge/head-name')) ?? readText(join(gitDir, 'HEAD')) ?? '',
        );
    return texts.flatMap((text) => /refs\/heads\/(.+)/.exec(text)?.[1] ?? []);
  }

  private async under(prefix: string): Promise<string[]> {
    if (this.git) return this.git.lines(['for-each-ref', '--format=%(refname:lstrip=2)', prefix]);
    const packed = (readText(join(this.commonDir, 'packed-refs')) ?? '').matchAll(new RegExp(` ${prefix}(.+)`, 'g'));
    const loose = filesIn(join(this.commonDir, prefix)).filter((name) => !name.endsWith('.lock'));
    return [...new Set([...loose, ...[...packed].map(([, name = '']) => name)])].sort();
  }
}

function filesIn(directory: string): string[] {
  return (unlessMissing(() => readdirSync(directory, { withFileTypes: true })) ?? []).flatMap((entry) =>
    entry.isDirectory() ? filesIn(join(directory, entry.name)).map((name) => `${entry.name}/${name}`) : entry.name,
  );
}
