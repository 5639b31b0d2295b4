import { rmSync } from 'node:fs';
import { join } from 'node:path';
import type { ProjectSetupResult } from '../../api/project.ts';
import type { Context } from '../../context/context.ts';
import { Failure } from '../../core/failure.ts';
import { readText, statOf, writeAtomically } from '../../core/files.ts';
import { listed, shellQuote, strong } from '../../core/text.ts';
import { listIgnored, listTracked, notIgnored } from '../../git/index/ignored.ts';
import { PROJECT_FILE, PROJECT_FILES } from '../../project/config/read.ts';
import { detectTools, findFixedPorts, type Tool } from './detect-tools.ts';
import { proposeEnv } from './env-proposal.ts';

/**
 * Proposes a project file for this worktree's tools. An existing file is never replaced, and is removed only if it is
 * as proposed.
 */
export async function setUpProject(
  { host, repo, report }: Context,
  action: 'print' | 'write' | 'remove',
): Promise<ProjectSetupResult> {
  const here = await repo.requireCurrentWorktree();
  const [tracked, ignored] = await Promise.all([listTracked(repo.at(here)), listIgnored(repo.at(here))]);
  const tools = await detectTools(host, here.path);
  const env = proposeEnv(here.path, tracked, ignored);
  const path = join(here.path, PROJECT_FILE);
  const text = starterFile(tools, env.lines);
  const fixed_ports = findFixedPorts(here.path, [
    ...tracked,
    ...ignored.filter((file) => /(^|\/)\.env[^/]*$/.test(file)),
  ]);
  const result = { path, stack: tools.map(({ name }) => name), text, changed: false, fixed_ports };
  if (action === 'remove')
    return { ...result, changed: removeIfUnchanged(report, path, [text, starterFile(tools, [])]) };

  const existing = PROJECT_FILES.findLast((file) => statOf(join(here.path, file)));
  if (action === 'write' && existing) {
    report.info(`${strong(existing)} exists, and was left alone; --print shows what would be proposed`);
  } else if (action === 'write') {
    writeAtomically(path, text);
    result.changed = true;
    report.done(`Wrote ${strong(PROJECT_FILE)}${tools.length > 0 ? ` for ${listed(result.stack, 8)}` : ''}`);
    report.hint('Read it and commit it. To approve its commands, run git worktree-trust');
    if ((await notIgnored(repo.at(here), [PROJECT_FILE])).length === 0) {
      const hint = `To share it, run git add --force ${PROJECT_FILE}`;
      report.warn(`Git ignores ${strong(PROJECT_FILE)}, so it serves only this clone`, hint);
    }
  }
  const shared = fixed_ports.filter(({ file, port }) => (action === 'write' && existing) || !env.covers(file, port));
  if (shared.length > 0) {
    const places = listed(
      shared.map(({ file, line, port }) => `${strong(String(port))} in ${file}:${line}`),
      10,
    );
    report.warn(
      `Worktrees would share these ports: ${places}`,
      'Each has ten of its own, from $WORKTREE_PORT or {{ port }} on',
    );
  }
  return result;
}

function removeIfUnchanged(report: Context['report'], path: string, proposals: string[]): boolean {
  const text = readText(path);
  if (text === undefined) {
    report.info(`There is no ${strong(PROJECT_FILE)} to remove`);
    return false;
  }
  if (!proposals.includes(text)) {
    const hint = `If you are sure, run rm ${shellQuote(path)}`;
    throw new Failure(
      'invalid_file',
      `${strong(PROJECT_FILE)} is not as this command would write it, and was left alone`,
      {
        hint,
      },
    );
  }
  rmSync(path);
  report.done(`Removed ${strong(PROJECT_FILE)}`);
  return true;
}

function starterFile(tools: readonly Tool[], env: readonly string[]): string {
  const commands = (job: 'install' | 'test' | 'serve' | 'stop'): string[] => {
    const able = tools.filter((tool) => tool[job]);
    const wrapper = able.find(({ wraps }) => wraps);
    return (wrapper ? [wrapper] : able).map((tool) => `${tool.name.toLowerCase()} = '${tool[job]}'`);
  };
  const off = (lines: string[]): string[] => lines.map((line) => `# ${line}`);
  const section = (header: string, lines: string[], example: string): string[] =>
    lines.length > 0 ? [header, ...lines] : off([header, example]);
  const [servers, stops] = [commands('serve'), commands('stop')];
  const paragraphs = [
    ['# What git-worktree-llm does in the worktrees of this repository. git worktree-run shows it.'],
    [
      '# In each new worktree, in the background. The commands of a table run at the same time.',
      ...section('[[post-start]]', commands('install'), "install = 'make setup'"),
    ],
    servers.length > 0
      ? off(['Then a server of its own. {{ port }} is the first of its ten ports.', '[[post-start]]', ...servers])
      : [],
    stops.length > 0 ? off(['[pre-remove]', ...stops]) : [],
    [
      '# The gate: it runs after the rebase, and a failure stops the merge.',
      ...section('[pre-merge]', commands('test'), "test = 'make test'"),
    ],
    env.length > 0 ? ["# Set in each new worktree's own copy of the environment files. It has ten ports.", ...env] : [],
    servers.length > 0 ? off(['[list]', "url = 'http://localhost:{{ port }}'"]) : [],
  ];
  return paragraphs
    .filter((lines) => lines.length > 0)
    .map((lines) => `${lines.join('\n')}\n`)
    .join('\n');
}
