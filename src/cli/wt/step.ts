// `wt step`.
import { basename } from 'node:path';
import type { Context } from '../../context/context.ts';
import { tolerate } from '../../core/failure.ts';
import { statOf } from '../../core/files.ts';
import { listed, strong } from '../../core/text.ts';
import { nameOf, registeredPath, type Worktree } from '../../git/worktrees/worktrees.ts';
import { runAttached } from '../../platform/run/run-program.ts';
import { write, writeJson } from '../../platform/streams.ts';
import { copyIgnored, defaultSource } from '../../project/ignored-files/copy-ignored.ts';
import { environmentFor } from '../../project/ports.ts';
import { flattenVariables, liveVariables, variablesFor } from '../../project/run/variables.ts';
import { renderTemplate } from '../../template/render.ts';
import { renderScript } from '../../template/shell-script.ts';
import { locateWorktree } from '../../worktree/locate.ts';
import { directoryOf, misuse, open, type WtCommand } from './request.ts';

const TETHER_POLL_MS = 500;

export const copyIgnoredStep: WtCommand = async (request) => {
  const { from, to, force, format, 'dry-run': dryRun, 'require-include': needsList } = request.options;
  const context = await open(request);
  const source = await (from === undefined ? defaultSource(context) : locateWorktree(context, from));
  const scope = needsList ? 'listed or nothing' : 'listed or everything';
  const result = await copyIgnored(context, source, await locateWorktree(context, to), { scope, force, dryRun });
  if (format === 'json') writeJson(result);
  return 0;
};

export const evalStep: WtCommand = async (request) => {
  const [template, ...others] = [...request.operands, ...request.passthrough];
  if (template === undefined || others.length > 0) throw misuse('wt step eval <template>');
  const context = await open(request);
  const variables = await variablesIn(context, await context.repo.requireCurrentWorktree(), template);
  const result = await renderTemplate(template, variables, 'wt step eval');
  if (request.options.format === 'json') writeJson({ name: 'eval', result, template });
  else write(1, `${result}\n`);
  return 0;
};

/** Runs a program in every worktree in turn, and goes on past a failure. */
export const forEachStep: WtCommand = async (request) => {
  const { passthrough: words, options } = request;
  if (words.length === 0) throw misuse('wt step for-each -- <program> [<argument>...]');
  const context = await open(request);
  const runs = [];
  for (const worktree of (await context.repo.worktrees()).filter(({ missing }) => !missing)) {
    const { branch, path } = worktree;
    context.report.info(`In ${strong(nameOf(worktree))}`);
    const variables = await variablesIn(context, worktree, words.join(' '));
    const rendered: string[] = [];
    for (const word of words) {
      const render = isScriptNext(rendered) ? renderAsScript : renderTemplate;
      rendered.push(await render(word, variables, 'wt step for-each'));
    }
    const [program = '', ...args] = rendered;
    const status = await runAttached(context.host, program, args, {
      cwd: path,
      env: { ...environmentFor(path, branch, variables.port), PWD: path },
      input: `${JSON.stringify(flattenVariables(variables))}\n`,
      stdout: options.format === 'json' ? 2 : 1,
      stderr: 2,
    }).catch((error) => {
      context.report.warn(tolerate(error).message);
      return 127;
    });
    runs.push({ branch: branch ?? null, exit_code: status, path, success: status === 0 });
  }
  const failed = runs.filter(({ success }) => !success).map(({ branch, path }) => branch ?? path);
  if (options.format === 'json') writeJson(runs);
  if (failed.length > 0) context.report.warn(`${words[0]} failed in ${strong(listed(failed))}`);
  return Math.min(1, failed.length);
};

/** Runs a program until it ends or its worktree is removed, by this tool or any other. */
export const tetherStep: WtCommand = async (request) => {
  const [program, ...args] = request.passthrough;
  if (program === undefined) throw misuse('wt step tether [-C <directory>] -- <program> [<argument>...]');
  const { host, repo } = await open({ ...request, options: {} });
  const { gitDir, isMain, path } = await repo.requireCurrentWorktree();
  const cwd = directoryOf(request);
  const removal = new AbortController();
  let misses = 0;
  const timer = setInterval(() => {
    // A worktree that is being moved is missing for a moment.
    misses = statOf((isMain ? path : registeredPath(gitDir)) ?? '') ? 0 : misses + 1;
    if (misses > 1) removal.abort();
  }, TETHER_POLL_MS);
  try {
    const signal = AbortSignal.any([host.signal, removal.signal]);
    return await runAttached({ ...host, signal }, program, args, { cwd, env: { PWD: cwd }, stdout: 1, stderr: 2 });
  } catch (error) {
    if (removal.signal.aborted) return 0;
    throw error;
  } finally {
    clearInterval(timer);
  }
};

async function variablesIn(context: Context, worktree: Worktree, template: string) {
  const variables = { ...(await variablesFor(context, worktree)), cwd: worktree.path };
  return { ...(await liveVariables(context.repo, variables, template)), branch: worktree.branch ?? 'HEAD' };
}

/** After `sh -c` comes a script, in which a branch's name has to be quoted. */
function isScriptNext(words: readonly string[]): boolean {
  return /^-\w*c$/.test(words.at(-1) ?? '') && words.some((word) => /^(a|ba|da|z|k)?sh$/.test(basename(word)));
}

const renderAsScript: typeof renderTemplate = async (word, variables, source) =>
  (await renderScript(word, variables, source)).script;
