import { execSync } from 'node:child_process';
import { createHost } from '../src/cli/host.ts';
import { withoutToolCommits } from '../src/commit-llm/conventions/convention.ts';
import { gatherMaterial, readHistory } from '../src/commit-llm/message/gather-material.ts';
import { commitMessageJob } from '../src/commit-llm/message/kinds-of-message.ts';
import { writeMessage } from '../src/commit-llm/message/write.ts';
import { Settings } from '../src/context/settings.ts';
import { mapInParallel } from '../src/core/parallel.ts';
import { silentReporter } from '../src/core/reporter.ts';
import { withScratchDirectory } from '../src/core/scratch.ts';
import { readCommits } from '../src/git/commits/read-messages.ts';
import { Repository } from '../src/git/repository.ts';
import { connect } from '../src/models/ask.ts';
import { chooseModel } from '../src/models/choose.ts';
import { ModelFailure } from '../src/models/failure.ts';

/** Bots write most of some histories, so this many times the wanted number is read. */
const READ_AHEAD = 10;
/** A model that gave no usable message is scored as such. Any other failure ends the run. */
const NO_MESSAGE = ['model_empty', 'model_refused', 'model_truncated', 'model_timeout'];

const diffOf = ({ repo }, sha) => repo.git.text(['diff', '--no-ext-diff', '--no-textconv', `${sha}^`, sha]);

/** The product's own pipeline. It sees the commit's diff and the history before it. */
async function writeAsProduct(context, sha, { model }) {
  const from = `${sha}^`;
  const material = await gatherMaterial(context, { from, to: sha, history: readHistory(context.repo, from) });
  return (await writeMessage(context, material, commitMessageJob, { model, noFallback: true })).value;
}

/** The diff with one sentence before it, and the reply as it comes. Nothing is masked. */
async function writeWithBarePrompt(context, sha, { model }) {
  const ask = await connect(context, chooseModel(context, model));
  return ask(`Write a commit message for this diff.\n\n${await diffOf(context, sha)}`);
}

/** Another program, run in a scratch clone where the commit's change is staged. It must print the message. */
function writeWithTool({ repo }, sha, { tool, directory }) {
  return withScratchDirectory(async (clone) => {
    await repo.git.run(['clone', '--quiet', '--shared', '--no-checkout', directory, clone]);
    await repo.git.run(['-C', clone, 'update-ref', 'HEAD', `${sha}^`]);
    await repo.git.run(['-C', clone, 'read-tree', sha]);
    return execSync(tool, { cwd: clone, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] });
  });
}

/** Writes a subject for each commit that a person made. */
export async function replay(request) {
  const { directory, count, skip, largest, bare, tool, packageRoot } = request;
  const host = { ...createHost(() => {}), packageRoot, interactive: false };
  const repo = await Repository.open(host, directory);
  const context = { host, repo, settings: new Settings(repo.config), report: silentReporter, yes: false, hooks: false };
  const commits = [];
  for (const commit of withoutToolCommits(await readCommits(repo, 'HEAD', (skip + count) * READ_AHEAD))) {
    if (commits.length === skip + count) break;
    if (commit.paths.length === 0 || (largest && (await diffOf(context, commit.sha)).length > largest)) continue;
    commits.push(commit);
  }
  const model = chooseModel(context, request.model);
  const writer = tool ? writeWithTool : bare ? writeWithBarePrompt : writeAsProduct;
  const name = tool ?? `${model.name}${bare ? ' with a bare prompt' : ''}`;
  const replayOne = async ({ sha, subject, paths }) => {
    const message = await writer(context, sha, request).catch((error) => {
      if (error instanceof ModelFailure && NO_MESSAGE.includes(error.code)) return '';
      throw error;
    });
    return { sha, paths, real: subject, written: message.trim().split('\n')[0], model: name };
  };
  // A local server answers one request at a time, and the others would use up their time limit waiting.
  return mapInParallel(commits.slice(skip), replayOne, model.kind === 'builtin' && !tool ? undefined : 1);
}
