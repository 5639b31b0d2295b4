import type { Host } from '../core/host.ts';
import type { Reporter } from '../core/reporter.ts';
import type { Access } from '../git/refs/stores/choose-store.ts';
import { Repository } from '../git/repository.ts';
import { rememberRepository } from '../state/repositories.ts';
import { Settings } from './settings.ts';

/** One run of a command, before or without a repository. */
export interface Invocation {
  host: Host;
  report: Reporter;
  /** `--yes` */
  yes: boolean;
  /** If present, the only project commands that `yes` lets run without approval. */
  allowed?: readonly { use: string; text: string }[];
  /** False under `--no-hooks`. */
  hooks: boolean;
}

/** What every workflow and service is given. */
export interface Context extends Invocation {
  repo: Repository;
  settings: Settings;
}

/** For code that only reads the repository and warns, and so needs no settings. */
export type Reporting = Pick<Context, 'repo' | 'report'>;

/** `directory` is a real path. */
export async function openContext(
  invocation: Invocation,
  directory = invocation.host.cwd,
  access?: Access,
): Promise<Context> {
  const repo = await Repository.open(invocation.host, directory, access);
  rememberRepository(invocation.host, repo.root);
  return { ...invocation, repo, settings: new Settings(repo.config) };
}
