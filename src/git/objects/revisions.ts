import type { Host } from '../../core/host.ts';
import type { LineServer } from '../../platform/run/line-server.ts';
import { Git, type Sha } from '../run.ts';

/** Finds the object that a revision names. One `git cat-file` process answers all the look-ups of a command. */
export class Revisions {
  private readonly catFile: LineServer;

  constructor(host: Host, commonDir: string) {
    // Git runs in `/`, as a long-lived child inside a worktree would count as a program that is using that worktree.
    const git = new Git(host, '/', { GIT_DIR: commonDir });
    this.catFile = git.lineServer(['cat-file', '--batch-check=%(objectname)'], ['core.warnAmbiguousRefs=false']);
  }

  /** Starts git ahead of the first look-up. */
  start(): void {
    this.catFile.start();
  }

  async resolve(revision: string): Promise<Sha | undefined> {
    return /^[0-9a-f]+$/.exec(await this.catFile.ask(revision))?.[0];
  }
}
