import { createHost } from '../src/cli/host.ts';
import { gatherMaterial, readHistory } from '../src/commit-llm/message/material.ts';
import { commitMessageJob, write } from '../src/commit-llm/message/write.ts';
import { ownVoice } from '../src/commit-llm/voice/convention.ts';
import { Settings } from '../src/context/settings.ts';
import { mapInParallel } from '../src/core/parallel.ts';
import { silentReporter } from '../src/core/reporter.ts';
import { readCommits } from '../src/git/history/messages.ts';
import { Repository } from '../src/git/repository.ts';

/** Bots write most of some histories, so this many times the wanted number is read. */
const READ_AHEAD = 10;

/** Writes a subject for each commit that a person made. The writer sees its diff and the history before it. */
export async function replay({ directory, count, skip, model, packageRoot }) {
  const host = { ...createHost(() => {}), packageRoot, interactive: false };
  const repo = await Repository.open(host, directory);
  const context = { host, repo, settings: new Settings(repo.config), report: silentReporter, yes: false, hooks: false };
  const commits = ownVoice(await readCommits(repo, 'HEAD', (skip + count) * READ_AHEAD)).filter(
    ({ paths }) => paths.length > 0,
  );
  return mapInParallel(commits.slice(skip, skip + count), async ({ sha, subject, paths }) => {
    const from = `${sha}^`;
    const material = await gatherMaterial(context, { from, to: sha, history: readHistory(repo, from) });
    const written = await write(context, material, commitMessageJob, { model, noFallback: true });
    return { sha, paths, real: subject, written: written.value.split('\n')[0], model: written.model };
  });
}
