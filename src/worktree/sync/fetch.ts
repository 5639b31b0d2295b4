import type { Context } from '../../context/context.ts';
import { counterpartOf, pushDestinationOf, type RemoteBranch } from '../../git/remotes/remotes.ts';
import { fetchBranches, fetchRemotes } from '../remote/fetch.ts';
import type { PlannedBranch } from './plan.ts';

/**
 * Fetches the remotes of the shared branches. Other branches are fetched by name, as a plain fetch may neither update
 * nor prune their remote-tracking refs.
 */
export async function fetchPlanned(context: Context, plan: readonly PlannedBranch[]): Promise<void> {
  const { config, refs } = context.repo;
  const defaultBranch = await context.repo.defaultBranch();
  const shared = plan.filter(({ base }) => !base);
  await fetchRemotes(
    context,
    shared.map(({ branch }) => counterpartOf(config, branch)?.remote),
  );
  const copies: RemoteBranch[] = [];
  for (const { branch, base } of plan.filter((each) => each.branch !== defaultBranch)) {
    const copy = base ? pushDestinationOf(config, branch) : counterpartOf(config, branch);
    const upstream = config.upstream(branch);
    if (upstream?.branch === branch) copies.push(upstream);
    if (copy && (await refs.resolve(copy.ref))) copies.push(copy);
  }
  await fetchBranches(context, copies);
}
