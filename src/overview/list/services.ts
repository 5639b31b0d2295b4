// What the project file says that worktrees run or share.
import { net } from '../../core/builtins.ts';
import { devServerUrl } from '../../project/dev-server.ts';
import { inquireResources } from '../../project/resources.ts';
import { checkoutOf, type Source } from './row.ts';

const CONNECT_LIMIT_MS = 500;

export const devServers: Source = async (context, entries, onFacts) => {
  for (const entry of entries) {
    const worktree = checkoutOf(entry);
    const url = worktree && (await devServerUrl(context, worktree));
    const port = url && portIn(url);
    onFacts(entry, { url, url_active: port ? await isListening(port) : undefined });
  }
};

/** Who owns an exclusive resource is the same from every worktree, so one is asked. */
export const holdings: Source = async (context, entries, onFacts) => {
  const [asked] = entries.flatMap((entry) => checkoutOf(entry) ?? []);
  const states = asked ? await inquireResources(context, asked) : [];
  for (const entry of entries) {
    const held = states.filter(({ owner }) => owner && owner === entry.row.path).map(({ name }) => name);
    onFacts(entry, { resources: held.length > 0 ? held : undefined });
  }
};

function portIn(url: string): number | undefined {
  const port = Number(/^(?:\w+:\/\/)?[^/]*:(\d+)(?:[/?#]|$)/.exec(url)?.[1]);
  return port > 0 && port < 65_536 ? port : undefined;
}

/** On this machine, whatever host the address names: a cloned project file must not make us call out. */
async function isListening(port: number): Promise<boolean> {
  const accepts = (host: string) =>
    new Promise<boolean>((resolve) => {
      const socket = net().connect({ host, port, timeout: CONNECT_LIMIT_MS });
      for (const event of ['connect', 'error', 'timeout']) {
        socket.on(event, () => {
          socket.destroy();
          resolve(event === 'connect');
        });
      }
    });
  return (await accepts('127.0.0.1')) || accepts('::1');
}
