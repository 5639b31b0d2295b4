import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readText, statOf, unlessMissing } from '../../core/files.ts';
import type { Git, Sha } from '../run.ts';
import { listRefs } from './refs.ts';

/** Reads single refs by their full names. `gitDir` chooses whose `HEAD` is meant. */
export interface RefStore {
  resolve(name: string, gitDir?: string): Promise<Sha | undefined>;
  /** The ref that a symbolic ref names. */
  target(name: string, gitDir?: string): Promise<string | undefined>;
  /** The rest of the name of each ref under a prefix such as `refs/heads/`, in order. */
  names(prefix: string): Promise<string[]>;
}

/** Reads git's `files` format in process: a child process costs as much as a few hundred of these reads. */
export class FileRefStore implements RefStore {
  private packed = { stamp: '', text: '' };

  constructor(private readonly commonDir: string) {}

  async resolve(name: string, gitDir = this.commonDir, hops = 5): Promise<Sha | undefined> {
    const value = this.loose(name, gitDir) ?? this.fromPack(name);
    if (value?.startsWith('ref: ')) return hops > 0 ? this.resolve(value.slice(5), gitDir, hops - 1) : undefined;
    return value && /^(?!0+$)[0-9a-f]{40,64}$/.test(value) ? value : undefined;
  }

  async target(name: string, gitDir = this.commonDir): Promise<string | undefined> {
    return /^ref: (.+)/.exec(this.loose(name, gitDir) ?? '')?.[1];
  }

  async names(prefix: string): Promise<string[]> {
    const loose = filesIn(join(this.commonDir, prefix)).filter((name) => !name.endsWith('.lock'));
    return [...new Set([...loose, ...(this.pack().match(new RegExp(`(?<= ${prefix}).+`, 'g')) ?? [])])].sort();
  }

  private loose(name: string, gitDir: string): string | undefined {
    // This one is read for every worktree, and is nearly always there.
    if (name === 'HEAD') return unlessMissing(() => readFileSync(`${gitDir}/HEAD`, 'utf8').trim());
    if (/\.\.|\/\/|\/\.|\0|[^/]{256}/.test(name)) return undefined;
    const path = join(name.startsWith('refs/') ? this.commonDir : gitDir, name);
    return statOf(path)?.isDirectory() === false ? unlessMissing(() => readFileSync(path, 'utf8').trim()) : undefined;
  }

  private fromPack(name: string): string | undefined {
    const text = this.pack();
    const end = text.indexOf(` ${name}\n`);
    return end < 0 ? undefined : text.slice(text.lastIndexOf('\n', end) + 1, end);
  }

  private pack(): string {
    const path = join(this.commonDir, 'packed-refs');
    const stats = statOf(path);
    const stamp = `${stats?.ino} ${stats?.size} ${stats?.ctimeMs}`;
    if (stamp !== this.packed.stamp) this.packed = { stamp, text: readText(path) ?? '' };
    return this.packed.text;
  }
}

/** For every other format, such as reftable. */
export class AskingRefStore implements RefStore {
  constructor(private readonly git: Git) {}

  resolve(name: string, gitDir?: string): Promise<Sha | undefined> {
    return this.ask(['rev-parse', '--quiet', '--verify', '--end-of-options', name], gitDir);
  }

  target(name: string, gitDir?: string): Promise<string | undefined> {
    return this.ask(['symbolic-ref', '--quiet', '--', name], gitDir);
  }

  async names(prefix: string): Promise<string[]> {
    return [...(await listRefs(this.git, prefix)).keys()];
  }

  private async ask(args: string[], gitDir: string | undefined): Promise<string | undefined> {
    return (await this.git.text(args, { allow: [1, 128], env: gitDir ? { GIT_DIR: gitDir } : {} })) || undefined;
  }
}

function filesIn(directory: string): string[] {
  return (unlessMissing(() => readdirSync(directory, { withFileTypes: true })) ?? []).flatMap((entry) =>
    entry.isDirectory() ? filesIn(join(directory, entry.name)).map((name) => `${entry.name}/${name}`) : entry.name,
  );
}
