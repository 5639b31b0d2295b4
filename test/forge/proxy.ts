import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';

/** Plays a forge as the sandbox's proxy, so that gh and glab reach nothing else. Returns the function that stops it. */
export async function serveAsProxy(sandbox, forge) {
  const server = createServer(async (request, response) => {
    const body = JSON.parse((await text(request)) || 'null');
    forge.requests.push({ method: request.method, url: request.url, body });
    if (forge.override === 'hang') return;
    const [status, reply] = forge.override ?? (await forge.answer(request.method, new URL(request.url), body));
    response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(reply));
  }).on('connect', ({ url }, socket) => {
    forge.requests.push({ method: 'CONNECT', url });
    socket.destroy();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const proxy = `http://127.0.0.1:${server.address().port}`;
  Object.assign(sandbox.env, { HTTP_PROXY: proxy, HTTPS_PROXY: proxy, GIT_ALLOW_PROTOCOL: 'file' });
  return () => {
    server.closeAllConnections();
    server.close();
  };
}

/** One page of a REST list. */
export function restPage(items, { searchParams }: URL) {
  const size = Number(searchParams.get('per_page') ?? 20);
  return items.slice((Number(searchParams.get('page') ?? 1) - 1) * size).slice(0, size);
}

/** One page of a GraphQL connection, by the `first:` and `after:` in its arguments. */
export function connection(items, args: string) {
  const start = Number(/after:"(\d+)"/.exec(args)?.[1] ?? 0);
  const end = start + Number(/first:(\d+)/.exec(args)[1]);
  return { nodes: items.slice(start, end), pageInfo: { hasNextPage: end < items.length, endCursor: `${end}` } };
}
