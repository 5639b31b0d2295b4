import type { PermissionModule, PermissionRule } from '../../api/workspace.ts';
import { LISTS, rulesIn } from './rules.ts';

interface Module extends Partial<Record<PermissionRule['list'], string[]>> {
  /**
   * Matches a file at the top of a repository, or `mcp:<server>`, that calls for the module. A module with no
   * `detectedBy` always applies.
   */
  detectedBy?: RegExp;
}

/** Rules for commands that start with these words. */
const commands = (...starts: string[]): string[] => starts.map((start) => `Bash(${start}:*)`);
const subcommands = (program: string, names: string): string[] =>
  commands(...names.split(', ').map((name) => `${program} ${name}`));
const reading = (...paths: string[]): string[] => paths.map((path) => `Read(${path})`);
const playwrightTools = (names: string): string[] =>
  names.split(', ').map((name) => `mcp__playwright__browser_${name}`);

/** Reading, building and testing are allowed; installing and publishing ask; secrets are denied. */
export const MODULES: Record<PermissionModule, Module> = {
  base: {
    allow: [
      ...commands('ls', 'pwd'),
      ...subcommands('git', 'status, diff, log, show, blame, add, commit'),
      ...subcommands('git', 'worktree-list, worktree-status, worktree-conflicts, worktree-workspace status'),
    ],
    ask: subcommands(
      'git',
      'push, worktree-merge, worktree-remove, worktree-workspace merge, worktree-workspace remove',
    ),
    deny: ['Edit(/deps/**)'],
  },
  security: {
    ask: [
      ...commands('curl', 'wget', 'ssh', 'rm -rf'),
      ...subcommands('git', 'reset --hard, clean, worktree-trust, worktree-workspace permissions'),
    ],
    deny: [
      ...commands('sudo', 'git push --force', 'git push -f'),
      ...reading('**/.env', '**/.env.local', '**/.env.*.local', '**/.env.production', '**/*.pem', '**/*.key'),
      ...reading('~/.ssh/**', '~/.aws/**', '~/.gnupg/**', '~/.netrc', '~/.git-credentials'),
    ],
  },
  node: {
    detectedBy: /^package\.json$/,
    allow: ['npm', 'pnpm', 'yarn'].flatMap((tool) => subcommands(tool, 'test, run test, run build, run lint')),
    ask: [...['npm', 'pnpm', 'yarn'].flatMap((tool) => subcommands(tool, 'install, add, publish')), ...commands('npx')],
    deny: reading('~/.npmrc'),
  },
  python: {
    detectedBy: /^(pyproject\.toml|setup\.py|requirements.*\.txt|Pipfile)$/,
    allow: commands('pytest', 'python -m pytest', 'uv run pytest', 'ruff check', 'ruff format', 'mypy'),
    ask: commands('pip install', 'uv add', 'uv publish', 'poetry add', 'poetry publish', 'twine upload'),
    deny: reading('~/.pypirc'),
  },
  rust: {
    detectedBy: /^Cargo\.toml$/,
    allow: subcommands('cargo', 'build, check, test, clippy, fmt'),
    ask: subcommands('cargo', 'add, install, publish'),
    deny: reading('~/.cargo/credentials*'),
  },
  go: {
    detectedBy: /^go\.(mod|work)$/,
    allow: subcommands('go', 'build, test, vet, fmt'),
    ask: subcommands('go', 'get, install'),
  },
  docker: {
    detectedBy: /^(Dockerfile.*|(docker-)?compose\.ya?ml)$/,
    allow: subcommands('docker', 'ps, images, logs, compose ps, compose logs'),
    ask: subcommands('docker', 'build, run, exec, push, compose up, compose down, system prune'),
    deny: reading('~/.docker/config.json'),
  },
  github: {
    detectedBy: /^\.github$/,
    allow: subcommands('gh', 'pr view, pr list, pr diff, pr checks, issue view, issue list, run view, run list'),
    ask: subcommands('gh', 'pr create, pr merge, issue create, release, api'),
    deny: [...subcommands('gh', 'auth token, repo delete, secret'), ...reading('~/.config/gh/**')],
  },
  playwright: {
    detectedBy: /^(playwright\.config\.[cm]?[jt]s|mcp:playwright)$/,
    allow: [
      ...commands('playwright test', 'pnpm exec playwright test', 'yarn playwright test'),
      ...playwrightTools('snapshot, find, take_screenshot, console_messages, network_requests, wait_for, resize'),
      ...playwrightTools('navigate, navigate_back, tabs, close, click, hover, drag, type, press_key'),
      ...playwrightTools('fill_form, select_option, handle_dialog'),
    ],
    ask: [
      ...commands('playwright install'),
      ...playwrightTools('evaluate, run_code, run_code_unsafe, file_upload, drop'),
    ],
  },
  context7: {
    detectedBy: /^(context7\.json|mcp:context7)$/,
    // Older servers have get-library-docs in place of query-docs.
    allow: ['resolve-library-id', 'query-docs', 'get-library-docs'].map((tool) => `mcp__context7__${tool}`),
  },
};

export const MODULE_NAMES = Object.keys(MODULES) as PermissionModule[];

export const PERMISSION_ACTIONS = ['preview', 'add', 'remove', 'list', ...LISTS, 'forget'] as const;

export function moduleRules(name: PermissionModule): PermissionRule[] {
  return rulesIn((list) => MODULES[name][list]);
}
