import type { Tool } from './detect-tools.ts';

/** The text of a first project file. `env` holds the lines of its `[env]` tables. */
export function starterFile(tools: readonly Tool[], env: readonly string[]): string {
  const commands = (job: 'install' | 'test' | 'serve' | 'stop'): string[] => {
    const able = tools.filter((tool) => tool[job]);
    const wrapper = able.find(({ wraps }) => wraps);
    return (wrapper ? [wrapper] : able).map((tool) => `${tool.name.toLowerCase()} = '${tool[job]}'`);
  };
  const commentedOut = (lines: string[]): string[] => lines.map((line) => `# ${line}`);
  const section = (header: string, lines: string[], example: string): string[] =>
    lines.length > 0 ? [header, ...lines] : commentedOut([header, example]);
  const [servers, stops] = [commands('serve'), commands('stop')];
  const paragraphs = [
    ['# What git-worktree-llm does in the worktrees of this repository. git worktree-run shows it.'],
    [
      '# In each new worktree, in the background. The commands of a table run at the same time.',
      ...section('[[post-start]]', commands('install'), "install = 'make setup'"),
    ],
    servers.length > 0
      ? commentedOut([
          'Then a server of its own. {{ port }} is the first of its ten ports.',
          '[[post-start]]',
          ...servers,
        ])
      : [],
    stops.length > 0 ? commentedOut(['[pre-remove]', ...stops]) : [],
    [
      '# The gate: it runs after the rebase, and a failure stops the merge.',
      ...section('[pre-merge]', commands('test'), "test = 'make test'"),
    ],
    env.length > 0 ? ["# Set in each new worktree's own copy of the environment files. It has ten ports.", ...env] : [],
    servers.length > 0 ? commentedOut(['[list]', "url = 'http://localhost:{{ port }}'"]) : [],
  ];
  return paragraphs
    .filter((lines) => lines.length > 0)
    .map((lines) => `${lines.join('\n')}\n`)
    .join('\n');
}
