import { join } from 'node:path';
import { tolerate } from '../../core/failure.ts';
import { statOf } from '../../core/files.ts';
import type { Host } from '../../core/host.ts';
import { parseJsonFields } from '../../core/json.ts';
import { readUserText } from '../../core/user-files/user-text.ts';
import { findTaskfile, readTasks, SETUP_TASK } from '../../project/config/taskfile.ts';

/** One of a project's tools, with the commands that it offers. */
export interface Tool {
  name: string;
  install?: string;
  test?: string;
  /** `serve` starts a server. `stop` ends that server, if removing the worktree does not end it. */
  serve?: string;
  stop?: string;
  /** The tool's targets wrap the other tools' commands, and so take their place. */
  wraps?: boolean;
}

const NODE_TOOLS = [
  { name: 'pnpm', locks: ['pnpm-lock.yaml'], install: 'pnpm install --frozen-lockfile' },
  { name: 'yarn', locks: ['yarn.lock'], install: 'yarn install' },
  { name: 'bun', locks: ['bun.lock', 'bun.lockb'], install: 'bun install --frozen-lockfile' },
  { name: 'npm', locks: ['package-lock.json', 'npm-shrinkwrap.json'], install: 'npm ci' },
];

export function detectTools(host: Host, root: string): Tool[] {
  const has = (...names: string[]): boolean => names.some((name) => statOf(join(root, name)));
  const python = readLeniently(root, 'pyproject.toml');
  const pytest = (runner: string) =>
    python.includes('pytest') || has('pytest.ini') ? `${runner} run pytest` : undefined;
  const taskfile = findTaskfile(root);
  const targets = readLeniently(root, 'Makefile').match(/^[\w-]+(?=:(?![=\w]))/gm) ?? [];
  const compose = 'docker compose -p {{ (repo ~ "_" ~ branch) | sanitize_db }}';
  const tools: (Tool | false)[] = [
    has('package.json') && nodeTool(readLeniently(root, 'package.json'), has),
    (has('uv.lock') || python.includes('[tool.uv')) && { name: 'uv', install: 'uv sync', test: pytest('uv') },
    (has('poetry.lock') || python.includes('[tool.poetry')) && {
      name: 'poetry',
      install: 'poetry install',
      test: pytest('poetry'),
    },
    has('Cargo.toml') && { name: 'cargo', install: 'cargo fetch', test: 'cargo test' },
    has('go.mod') && { name: 'go', install: 'go mod download', test: 'go test ./...' },
    has('compose.yaml', 'compose.yml', 'docker-compose.yaml', 'docker-compose.yml') && {
      name: 'compose',
      serve: `${compose} up --detach`,
      stop: `${compose} down`,
    },
    taskfile !== undefined && taskRunner('Taskfile', 'task', taskNames(host, taskfile)),
    has('Makefile') && taskRunner('Makefile', 'make', targets),
  ];
  return tools.filter((tool) => tool !== false);
}

function nodeTool(manifest: string, has: (...names: string[]) => boolean): Tool {
  // If the manifest is broken, the lock file still tells the tool.
  const parsed: { packageManager?: unknown; scripts?: Record<string, unknown> } = parseJsonFields(manifest);
  const tool =
    NODE_TOOLS.find(({ name }) => `${parsed.packageManager}`.startsWith(`${name}@`)) ??
    NODE_TOOLS.find(({ locks }) => has(...locks));
  const name = tool?.name ?? 'npm';
  const script = (key: string): string | undefined =>
    parsed.scripts?.[key] && !`${parsed.scripts[key]}`.includes('no test specified') ? `${name} run ${key}` : undefined;
  const install = tool && has(...tool.locks) ? tool.install : `${name} install`;
  return { name, install, test: script('test'), serve: script('dev') && `PORT={{ port }} ${script('dev')}` };
}

/** The Taskfile is not approved, so Task cannot be asked. A broken Taskfile has no tasks. */
function taskNames(host: Host, taskfile: string): string[] {
  try {
    return [...readTasks(host, taskfile).names.keys()];
  } catch (error) {
    tolerate(error);
    return [];
  }
}

function taskRunner(name: string, program: string, targets: readonly string[]): Tool {
  const first = (...names: string[]): string | undefined => {
    const target = names.find((candidate) => targets.includes(candidate));
    return target && `${program} ${target}`;
  };
  // `install` is left alone: it usually installs the product on the machine.
  return { name, install: first(SETUP_TASK, 'setup', 'deps'), test: first('test', 'check'), wraps: true };
}

/** Reads another tool's file. A file that cannot be read counts as empty, which only makes the proposal poorer. */
export function readLeniently(root: string, file: string): string {
  try {
    return readUserText(join(root, file)) ?? '';
  } catch (error) {
    tolerate(error);
    return '';
  }
}
