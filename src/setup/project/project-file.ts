import { rmSync } from 'node:fs';
import { join } from 'node:path';
import type { ProjectSetupResult } from '../../api/project.ts';
import type { Context } from '../../context/context.ts';
import { Failure } from '../../core/failure.ts';
import { readText, statOf, writeAtomically } from '../../core/files.ts';
import { listed, shellQuote, strong } from '../../core/text.ts';
import { listIgnored, listTracked, notIgnored } from '../../git/index/ignored.ts';
import { PROJECT_FILE, PROJECT_FILES } from '../../project/config/read.ts';
import { detectTools } from './detect-tools.ts';
import { proposeEnv } from './env-proposal.ts';
import { findFixedPorts } from './fixed-ports.ts';
import { starterFile } from './starter-file.ts';

/**
 * Proposes a project file for this worktree's tools. An existing file is never replaced, and is removed only if it
 * equals the proposal.
 */
export async function setUpProject(
  { host, repo, report }: Context,
  action: 'print' | 'write' | 'remove',
): Promise<ProjectSetupResult> {
  const here = await repo.requireCurrentWorktree();
  const [tracked, ignored] = await Promise.all([listTracked(repo.at(here)), listIgnored(repo.at(here))]);
  const tools = detectTools(host, here.path);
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

  const existing = action === 'write' ? PROJECT_FILES.findLast((file) => statOf(join(here.path, file))) : undefined;
  if (existing) {
    report.info(`${strong(existing)} exists, and was left alone; --print shows what would be proposed`);
    warnOfSharedPorts(report, fixed_ports);
    return result;
  }
  if (action === 'write') {
    writeAtomically(path, text);
    report.done(`Wrote ${strong(PROJECT_FILE)}${tools.length > 0 ? ` for ${listed(result.stack, 8)}` : ''}`);
    report.hint('Read it and commit it. To approve its commands, run git worktree-trust');
    if ((await notIgnored(repo.at(here), [PROJECT_FILE])).length === 0) {
      const hint = `To share it, run git add --force ${PROJECT_FILE}`;
      report.warn(`Git ignores ${strong(PROJECT_FILE)}, so it serves only this clone`, hint);
    }
  }
  const uncovered = fixed_ports.filter(({ file, port }) => !env.covers(file, port));
  warnOfSharedPorts(report, uncovered);
  return { ...result, changed: action === 'write' };
}

function warnOfSharedPorts(report: Context['report'], ports: ProjectSetupResult['fixed_ports']): void {
  if (ports.length === 0) return;
  const places = ports.map(({ file, line, port }) => `${strong(String(port))} in ${file}:${line}`);
  const hint = 'Each has ten of its own, from $WORKTREE_PORT or {{ port }} on';
  report.warn(`Worktrees would share these ports: ${listed(places, 10)}`, hint);
}

function removeIfUnchanged(report: Context['report'], path: string, proposals: string[]): boolean {
  const text = readText(path);
  if (text === undefined) {
    report.info(`There is no ${strong(PROJECT_FILE)} to remove`);
    return false;
  }
  if (!proposals.includes(text)) {
    const hint = `If you are sure, run rm ${shellQuote(path)}`;
    const message = `${strong(PROJECT_FILE)} is not as this command would write it, and was left alone`;
    throw new Failure('invalid_file', message, { hint });
  }
  rmSync(path);
  report.done(`Removed ${strong(PROJECT_FILE)}`);
  return true;
}
