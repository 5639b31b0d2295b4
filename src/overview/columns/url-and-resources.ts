// The findings that come from the project file: dev servers and resources.
import { connect } from 'node:net';
import { readProject } from '../../project/config/read.ts';
import { devServerUrl } from '../../project/dev-server-url.ts';
import { inquireResources } from '../../project/resources.ts';
import { checkoutOf } from '../list/entry.ts';
import type { ColumnSource } from './column-source.ts';

const CONNECT_LIMIT_MS = 500;

export const devServers: ColumnSource = async (context, entries, onFindings) => {
  if (!(await readProject(context)).url) return;
  for (const entry of entries) {
    const worktree = checkoutOf(entry);
    const url = worktree && (await devServerUrl(context, worktree));
    const port = url && portIn(url);
    onFindings(entry, { url, url_active: port ? await isListening(port) : undefined });
  }
};

/** Every worktree sees the same owner of an exclusive resource, so only one worktree is asked. */
export const heldResources: ColumnSource = async (context, entries, onFindings) => {
  const { resources } = await readProject(context);
  if (![...resources.values()].some(({ exclusive }) => exclusive)) return;
  const [asked] = entries.flatMap((entry) => checkoutOf(entry) ?? []);
  const states = asked ? await inquireResources(context, asked) : [];
  for (const entry of entries) {
    const held = states.filter(({ owner }) => owner && owner === entry.row.path).map(({ name }) => name);
    onFindings(entry, { resources: held.length > 0 ? held : undefined });
  }
};

function portIn(url: string): number | undefined {
  const port = Number(/^(?:\w+:\/\/)?[^/]*:(\d+)(?:[/?#]|$)/.exec(url)?.[1]);
  return port > 0 && port < 65_536 ? port : undefined;
}

/**
 * Tries this machine, whatever host the address names, so that a cloned project file cannot cause a connection
 * elsewhere.
 */
async function isListening(port: number): Promise<boolean> {
  const accepts = (host: string) =>
    new Promise<boolean>((resolve) => {
      const socket = connect({ host, port, timeout: CONNECT_LIMIT_MS });
      for (const event of ['connect', 'error', 'timeout']) {
        socket.on(event, () => {
          socket.destroy();
          resolve(event === 'connect');
        });
      }
    });
  return (await accepts('127.0.0.1')) || accepts('::1');
}
