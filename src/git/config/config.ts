import type { Git } from '../run.ts';

export interface ConfigEntry {
  /** As git spells it: section and name in lower case, a subsection as written. */
  key: string;
  value: string;
  scope: string;
  /** Such as `file:/home/me/.gitconfig` or `command line:`. */
  origin: string;
}

/** All of git's configuration, read once. */
export class GitConfig {
  constructor(readonly entries: readonly ConfigEntry[]) {}

  static async read(git: Git): Promise<GitConfig> {
    const fields = await git.fields(['config', '--list', '-z', '--show-scope', '--show-origin']);
    const entries: ConfigEntry[] = [];
    for (let index = 0; index < fields.length; index += 3) {
      const [scope = '', origin = '', pair = ''] = fields.slice(index, index + 3);
      const [key = '', ...lines] = pair.split('\n');
      entries.push({ key, value: lines.length > 0 ? lines.join('\n') : 'true', scope, origin });
    }
    return new GitConfig(entries);
  }

  /** Every value of a key; the last one wins. */
  all(key: string): ConfigEntry[] {
    const spelled = key.replace(/^[^.]+|[^.]+$/g, (part) => part.toLowerCase());
    return this.entries.filter((entry) => entry.key === spelled);
  }

  get(key: string): string | undefined {
    return this.all(key).at(-1)?.value;
  }

  isTrue(key: string): boolean {
    return parseBoolean(this.get(key) ?? '') === true;
  }

  /** Remotes' names, the one to prefer first. */
  remotes(): string[] {
    const names = new Set(this.entries.flatMap(({ key }) => /^remote\.(.+)\.url$/.exec(key)?.[1] ?? []));
    const preferred = [this.get('checkout.defaultRemote') ?? '', 'origin'].filter((name) => names.has(name));
    return [...new Set([...preferred, ...names])];
  }

  /** The remote branch that a local one follows, with the ref where a standard fetch keeps its copy. */
  upstream(branch: string): { remote: string; branch: string; ref: string } | undefined {
    const remote = this.get(`branch.${branch}.remote`);
    const name = /^refs\/heads\/(.+)/.exec(this.get(`branch.${branch}.merge`) ?? '')?.[1];
    return remote && remote !== '.' && name
      ? { remote, branch: name, ref: `refs/remotes/${remote}/${name}` }
      : undefined;
  }
}

/** Undefined for text that git would not take as a boolean. */
export function parseBoolean(value: string): boolean | undefined {
  if (/^(true|yes|on|0*[1-9]\d*)$/i.test(value)) return true;
  return /^(false|no|off|0*)$/i.test(value) ? false : undefined;
}
