import { createServer } from 'node:net';
import { dirname } from 'node:path';
import type { Context } from '../context/context.ts';
import { Failure, tolerate } from '../core/failure.ts';
import { listDirectory, statOf } from '../core/files.ts';
import type { Env, Host } from '../core/host.ts';
import { digest } from '../core/ids.ts';
import type { Checkout, Worktree } from '../git/worktrees/worktrees.ts';
import { withLock } from '../state/lock.ts';
import { checkoutStatePath, readStateUnlessDamaged, userStatePath, writeState } from '../state/store.ts';

/** Above the range of `hash_port`, and below the ports that systems hand out to clients. */
const FIRST_PORT = 20_000;
const BLOCKS = 1000;
export const BLOCK_SIZE = 10;

const portPath = (checkout: Checkout): string => checkoutStatePath(checkout, 'port.json');
const claimPath = (host: Host, port: number): string => userStatePath(host, 'ports', `${port}.json`);

/** The first of the worktree's ten ports, if it has been given any. */
export function portOf(checkout: Checkout): number | undefined {
  return readStateUnlessDamaged<{ port: number }>(portPath(checkout))?.port;
}

/** As `portOf`, giving the worktree a block if need be. Undefined, with a warning, if none can be had. */
export async function allocatePort(
  context: Context,
  checkout: Checkout,
  suggested?: number,
): Promise<number | undefined> {
  const { host, report } = context;
  try {
    const port = portOf(checkout);
    if (port && holderOf(host, port) === checkout.gitDir) return port;
    return await withLock(host, userStatePath(host, 'locks', 'ports'), () => claimBlock(context, checkout, suggested));
  } catch (error) {
    const { message, hint } = tolerate(error);
    report.warn(`This worktree has no ports of its own: ${message}`, hint);
    return undefined;
  }
}

/** What agents, hooks and `-x` commands find in their environment. */
export async function worktreeEnv(context: Context, worktree: Worktree): Promise<Env> {
  return environmentFor(worktree.path, worktree.branch, await allocatePort(context, worktree));
}

export function environmentFor(path: string, branch: string | undefined, port: number | undefined): Env {
  return { WORKTREE_PATH: path, WORKTREE_BRANCH: branch, WORKTREE_PORT: port?.toString() };
}

/**
 * The git directory of the worktree that holds a port. A claim lasts while that worktree's state names the same port,
 * so a removal does not have to release the claim.
 */
function holderOf(host: Host, port: number): string | undefined {
  const claim = readStateUnlessDamaged<Checkout>(claimPath(host, port));
  return claim && portOf(claim) === port ? claim.gitDir : undefined;
}

/**
 * A block of ports that was free a moment ago. The block unused for longest goes first, so that a worktree that undo
 * restores finds its old block still free.
 */
export async function findFreeBlock({ host, repo }: Context): Promise<number> {
  const start = Number.parseInt(digest(repo.commonDir).slice(0, 8), 16);
  const ports = Array.from({ length: BLOCKS }, (_, step) => FIRST_PORT + ((start + step) % BLOCKS) * BLOCK_SIZE);
  const claims = new Set(listDirectory(dirname(claimPath(host, FIRST_PORT))));
  for (const port of ports) if (!claims.has(`${port}.json`) && !(await isBlockInUse(port))) return port;

  const ages = ports.map((port) => ({ port, claimed: statOf(claimPath(host, port))?.mtimeMs ?? 0 }));
  for (const { port } of ages.sort((a, b) => a.claimed - b.claimed)) {
    if (!holderOf(host, port) && !(await isBlockInUse(port))) return port;
  }
  throw new Failure('no_free_port', `all ${BLOCKS} blocks are taken`, { hint: 'To free some, run git worktree-clean' });
}

async function claimBlock(context: Context, checkout: Checkout, suggested: number | undefined): Promise<number> {
  const { host } = context;
  const { gitDir } = checkout;
  // A checkout that was moved or brought back keeps its block, unless another checkout has taken the block.
  const isOwn = (port: number | undefined) => port && (holderOf(host, port) ?? gitDir) === gitDir;
  const port = [portOf(checkout), suggested].find(isOwn) ?? (await findFreeBlock(context));
  writeState(claimPath(host, port), { gitDir });
  writeState(portPath(checkout), { port });
  return port;
}

async function isBlockInUse(first: number): Promise<boolean> {
  const isInUse = (host: string, port: number) =>
    new Promise<boolean>((resolve) => {
      const server = createServer().once('error', (error: NodeJS.ErrnoException) =>
        resolve(error.code === 'EADDRINUSE'),
      );
      server.listen({ port, host, exclusive: true }, () => server.close(() => resolve(false)));
    });
  // A server on `localhost` may listen on IPv4 or on IPv6.
  const probes = ['127.0.0.1', '::1'].flatMap((host) =>
    Array.from({ length: BLOCK_SIZE }, (_, offset) => isInUse(host, first + offset)),
  );
  return (await Promise.all(probes)).includes(true);
}
