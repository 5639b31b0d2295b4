const LOOPBACK: Record<string, string> = { '': '127.0.0.1', '0.0.0.0': '127.0.0.1', '[::]': '[::1]' };

/** The URL that Ollama's own client makes of `OLLAMA_HOST`, in which the scheme, host, port and path are all optional. */
export function ollamaAddress(written: string): string {
  const text = written.replace(/^["' ]+|["' ]+$/g, '');
  if (text === 'ollama.com') return 'https://ollama.com';
  const [, scheme, authority = '', path = ''] = /^(?:(\w+):\/\/)?([^/]*)(.*)/.exec(text) ?? [];
  const isBareIpv6 = /^[\da-f]*:[\da-f]*:[\da-f:.]*$/i.test(authority);
  const [, host = '', port] = /^(.*?)(?::(\d*))?$/.exec(isBareIpv6 ? `[${authority}]` : authority) ?? [];
  const usualPort = scheme ? '' : ':11434';
  // The variable also tells the server where to listen, so it may name every address, which means this machine.
  return `${scheme ?? 'http'}://${LOOPBACK[host] ?? host}${port ? `:${port}` : usualPort}${path}`;
}
