// The state of each branch's pull request and checks, as the list shows it.
import type { CiStatus, PullRequestStatus } from '../api/forge.ts';
import type { Context } from '../context/context.ts';
import { bestEffort, toFailure } from '../core/failure.ts';
import { renderStrong } from '../core/text.ts';
import { pushDestinationOf } from '../git/remotes/remotes.ts';
import type { Sha } from '../git/run.ts';
import { readStateUnlessDamaged, statePath, writeState } from '../state/store.ts';
import { headBranchOf } from './branch-on-forge.ts';
import { ForgeClient } from './client.ts';
import { type Forge, findForge } from './find-forge.ts';
import type { HeadBranch, HeadStatus } from './services/service.ts';

interface ForgeStatus {
  ci?: CiStatus;
  pr?: PullRequestStatus;
}

interface CachedAnswer {
  time: number;
  /** What was asked, with the branch's last pushed commit, so that a push makes the cached answer stale. */
  key: string;
  facts?: HeadStatus;
  error?: string;
}

interface Question {
  head: HeadBranch;
  key: CachedAnswer['key'];
}

/** The list must not wait long for a forge. */
const TIME_LIMIT_SECONDS = 5;
const FRESH_MS = 60_000;
/**
 * How long a failure is cached: long enough that a slow forge does not hold up every list, and short enough that a new
 * login soon shows.
 */
const FAILURE_FRESH_MS = 15_000;
/** Keeps a query within the size of one argument. */
const BRANCHES_PER_CALL = 200;

/**
 * CI and review state, from a recent answer if one is cached. Never throws: a failure is each branch's `error` status.
 */
export async function forgeStatuses(context: Context, branches: string[]): Promise<Map<string, ForgeStatus>> {
  try {
    const forge = await findForge(context);
    const answers = forge ? await answersFor(context, forge, branches) : [];
    const statuses = answers.map(async ([branch, { facts, error }]): Promise<[string, ForgeStatus]> => {
      return [branch, facts ? summarize(facts, await context.repo.branchTip(branch)) : failed(error)];
    });
    return new Map(await Promise.all(statuses));
  } catch (error) {
    return new Map(branches.map((branch) => [branch, failed(reasonOf(error))]));
  }
}

async function answersFor(context: Context, forge: Forge, branches: string[]): Promise<[string, CachedAnswer][]> {
  const { repo, host } = context;
  const client = new ForgeClient(context, forge.service.program, forge, TIME_LIMIT_SECONDS);
  const path = statePath(repo, 'cache', 'forge.json');
  const cached = readStateUnlessDamaged<{ answers: [string, CachedAnswer][] }>(path);
  const answers = new Map(cached?.answers.filter(([, answer]) => isFresh(answer)));
  const questions = await Promise.all(branches.map((branch) => questionAbout(context, forge, branch)));

  const unanswered = questions.filter(({ head, key }) => answers.get(head.branch)?.key !== key);
  const batches = Array.from({ length: Math.ceil(unanswered.length / BRANCHES_PER_CALL) }, (_, index) =>
    unanswered.slice(index * BRANCHES_PER_CALL, (index + 1) * BRANCHES_PER_CALL),
  );
  const fresh = await Promise.all(batches.map((batch) => askForge(forge, client, batch)));
  for (const [branch, answer] of fresh.flat()) answers.set(branch, answer);
  if (unanswered.length > 0 && !host.signal.aborted) bestEffort(() => writeState(path, { answers: [...answers] }));
  return [...answers].filter(([branch]) => branches.includes(branch));
}

async function questionAbout({ repo }: Context, forge: Forge, branch: string): Promise<Question> {
  const head = headBranchOf(repo.config, forge, branch);
  const destination = pushDestinationOf(repo.config, branch);
  const pushed = destination && (await repo.refs.resolve(destination.ref));
  return {
    head: { ...head, isPushed: !!pushed },
    key: [forge.host, forge.path, head.path, head.number, pushed].join(' '),
  };
}

/** Each branch with its answer. If the call fails, the failure is the answer to every question. */
async function askForge(forge: Forge, client: ForgeClient, questions: Question[]): Promise<[string, CachedAnswer][]> {
  const heads = questions.map(({ head }) => head);
  try {
    const statuses = await forge.service.readStatuses(client, heads);
    return questions.map(({ head, key }, index) => [head.branch, { time: Date.now(), key, facts: statuses[index] }]);
  } catch (error) {
    return questions.map(({ head, key }) => [head.branch, { time: Date.now(), key, error: reasonOf(error) }]);
  }
}

function isFresh({ time, error }: CachedAnswer): boolean {
  return Math.abs(Date.now() - time) < (error ? FAILURE_FRESH_MS : FRESH_MS);
}

function summarize({ pulls, branch }: HeadStatus, tip: Sha | undefined): ForgeStatus {
  const open = pulls.find(({ pr }) => pr.state === 'open' || pr.state === 'draft');
  // A finished pull request says nothing about a branch that has newer commits, or a new branch of the same name.
  const pull = open ?? pulls.find(({ checks }) => checks.sha === tip);
  const checks = pull?.checks ?? branch;
  if (!checks) return {};
  const status = open?.pr.mergeable === false ? 'conflicts' : checks.status;
  const url = status === 'conflicts' || status === 'no-ci' ? pull?.pr.url : checks.url;
  const reason = status === 'error' ? checks.reason : undefined;
  return { ci: { status, source: pull ? 'pr' : 'branch', stale: checks.sha !== tip, url, reason }, pr: pull?.pr };
}

function failed(reason: string | undefined): ForgeStatus {
  return { ci: { status: 'error', source: 'branch', stale: false, reason } };
}

function reasonOf(error: unknown): string {
  return renderStrong(toFailure(error).message);
}
