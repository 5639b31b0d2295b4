import { type ChildProcess, spawn } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, realpathSync, symlinkSync, writeFileSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join, resolve } from 'node:path';
import { test as base, expect, inject } from 'vitest';

export { expect };
export const projectRoot = resolve(import.meta.dirname, '../..');

/** All that a sandbox's PATH has of this machine, so that no test can reach a real agent. */
const TOOLS =
  `git sh bash env cat cp mv rm ln ls mkdir mktemp rmdir touch chmod sleep sed grep awk tr cut head tail wc sort
  tee basename dirname uname readlink printf true false test date`.split(/\s+/);

export function whereIs(program: string): string {
  const found = (process.env.PATH ?? '')
    .split(delimiter)
    .map((directory) => join(directory, program))
    .find(existsSync);
  if (!found) throw new Error(`This test needs ${program} on PATH`);
  return found;
}

const toolPaths = TOOLS.map((tool) => [tool, whereIs(tool)]);

export interface Result {
  status: number | null;
  stdout: string;
  stderr: string;
}

interface RunOptions {
  env?: Record<string, string | undefined>;
  input?: string;
}

/** A directory in a sandbox, from which commands are typed. */
export class Directory {
  constructor(
    readonly sandbox: Sandbox,
    readonly path: string,
  ) {}

  at(...names: string[]) {
    return new Directory(this.sandbox, resolve(this.path, ...names));
  }

  /** Starts a program in a process group of its own. `output` grows as it runs. */
  start(program: string, args: string[], { env, input }: RunOptions = {}) {
    const child = spawn(program, args, {
      cwd: this.path,
      env: { ...this.sandbox.env, PWD: this.path, ...env },
      detached: true,
    });
    this.sandbox.children.add(child);
    const output = { stdout: '', stderr: '' };
    for (const name of ['stdout', 'stderr'] as const) {
      child[name].setEncoding('utf8').on('data', (text) => {
        output[name] += text;
      });
    }
    child.stdin.on('error', () => {}).end(input);
    const result = new Promise<Result>((done, fail) => {
      child.on('error', fail).on('close', (status) => {
        this.sandbox.children.delete(child);
        done({ status, ...output });
      });
    });
    return { child, output, result, signal: (name: NodeJS.Signals) => process.kill(-(child.pid as number), name) };
  }

  run(program: string, args: string[], options?: RunOptions) {
    return this.start(program, args, options).result;
  }

  /** `git …`, whatever its exit status. */
  attempt(...args: string[]) {
    return this.run('git', args);
  }

  /** `git …`, which must succeed. Returns standard output without its last newline. */
  async git(...args: string[]) {
    const { status, stdout, stderr } = await this.attempt(...args);
    expect(status, `git ${args.join(' ')}\n${stderr}`).toBe(0);
    return stdout.replace(/\n$/, '');
  }

  /** The document of `git … --json`, for a success or an error. */
  async json(...args: string[]) {
    const { stdout, stderr } = await this.attempt(...args, '--json');
    expect(stdout, stderr).not.toBe('');
    return JSON.parse(stdout);
  }

  write(files: Record<string, string | Uint8Array>, mode?: number) {
    for (const [name, contents] of Object.entries(files)) {
      const path = resolve(this.path, name);
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, contents, { mode });
    }
  }

  read(name: string) {
    return readFileSync(resolve(this.path, name), 'utf8');
  }

  has(name = '.') {
    return existsSync(resolve(this.path, name));
  }

  /** Writes the files and commits everything with plain git. Returns the commit. */
  async commit(message: string, files: Record<string, string | Uint8Array> = {}) {
    this.write(files);
    await this.git('add', '-A');
    await this.git('commit', '-q', '--allow-empty', '-m', message);
    return this.git('rev-parse', 'HEAD');
  }

  /** `git worktree-create`; returns the new worktree. */
  async worktree(branch: string, ...args: string[]) {
    return this.at(await this.git('worktree-create', branch, ...args));
  }

  async subjects(revision = 'HEAD') {
    return (await this.git('log', '--format=%s', revision, '--')).split('\n');
  }

  status() {
    return this.git('status', '--porcelain');
  }
}

/** A temporary world with its own HOME, git config and PATH. */
export class Sandbox {
  readonly root = new Directory(this, realpathSync(mkdtempSync(join(tmpdir(), 'gwl-'))));
  readonly home = this.root.at('home');
  readonly bin = this.root.at('bin');
  readonly children = new Set<ChildProcess>();
  readonly env: Record<string, string> = {
    HOME: this.home.path,
    TMPDIR: this.root.at('tmp').path,
    PATH: [this.bin.path, join(projectRoot, 'bin'), this.root.at('tools').path].join(delimiter),
    XDG_CACHE_HOME: this.root.at('cache').path,
    LANG: 'C.UTF-8',
    GIT_CONFIG_NOSYSTEM: '1',
  };

  constructor() {
    for (const name of ['bin', 'tools', 'tmp', 'cache/git-worktree-llm'])
      mkdirSync(this.root.at(name).path, { recursive: true });
    symlinkSync(inject('compiledCode'), this.root.at('cache/git-worktree-llm/code').path);
    for (const [tool, path] of [...toolPaths, ['node', process.execPath]])
      symlinkSync(path, this.root.at('tools', tool).path);
    this.home.write({ '.gitconfig': '[user]\nname = Test\nemail = test@example.com\n[init]\ndefaultBranch = main\n' });
  }

  /** Puts a shell script, or a script with its own `#!` line, on PATH. */
  program(name: string, script: string) {
    this.bin.write({ [name]: script.startsWith('#!') ? script : `#!/bin/sh\n${script}\n` }, 0o755);
  }

  /** Puts more of this machine's programs on PATH. */
  use(...programs: string[]) {
    for (const program of programs) symlinkSync(whereIs(program), this.root.at('tools', program).path);
  }

  async emptyRepository(name: string, ...flags: string[]) {
    await this.root.git('init', '-q', ...flags, name);
    return this.root.at(name);
  }

  /** A repository on `main` with one commit. */
  async repository(name: string) {
    const repo = await this.emptyRepository(name);
    await repo.commit('Add readme', { 'README.md': '# Project\n' });
    return repo;
  }

  /** Gives a repository a bare `origin`, and returns a second clone of it. */
  async remoteFor(repo: Directory) {
    const origin = `${repo.path}-origin.git`;
    await repo.git('clone', '-q', '--bare', '.', origin);
    await repo.git('remote', 'add', 'origin', origin);
    await repo.git('push', '-q', '-u', 'origin', 'HEAD');
    await repo.git('clone', '-q', origin, `${repo.path}-other`);
    return { origin: repo.at(origin), other: repo.at(`${repo.path}-other`) };
  }

  async dispose() {
    for (const { pid } of this.children) {
      try {
        process.kill(-(pid as number), 'SIGKILL');
      } catch {
        // It ended by itself meanwhile.
      }
    }
    // Background helpers may still be writing, so a directory can fill again while it is being deleted.
    for (let tries = 0; tries < 20 && this.root.has(); tries++) {
      await rm(this.root.path, { recursive: true, force: true }).catch(() => {});
    }
  }
}

export const test = base.extend<{ sandbox: Sandbox; repo: Directory }>({
  // biome-ignore lint/correctness/noEmptyPattern: vitest reads a fixture's needs from this pattern
  sandbox: async ({}, use) => {
    const sandbox = new Sandbox();
    await use(sandbox);
    await sandbox.dispose();
  },
  repo: async ({ sandbox }, use) => use(await sandbox.repository('repo')),
});
