import type { Git } from '../run.ts';
import { mapThroughRefspecs } from './refspecs.ts';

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
  private readonly byKey = new Map<string, ConfigEntry[]>();
  private readonly remoteNames: Set<string>;

  constructor(readonly entries: readonly ConfigEntry[]) {
    for (const entry of entries) {
      const earlier = this.byKey.get(entry.key);
      if (earlier) earlier.push(entry);
      else this.byKey.set(entry.key, [entry]);
    }
    const urls = entries.filter(({ key }) => key.endsWith('.url'));
    this.remoteNames = new Set(urls.flatMap(({ key }) => /^remote\.(.+)\.url$/.exec(key)?.[1] ?? []));
  }

  static async read(git: Git): Promise<GitConfig> {
    const fields = await git.fields(['config', '--list', '-z', '--show-scope', '--show-origin']);
    const entries: ConfigEntry[] = [];
    for (let index = 0; index < fields.length; index += 3) {
      // There can be thousands of entries, so they are parsed without making an array for each. A key with no value is
      // true.
      const pair = fields[index + 2] ?? '';
      const end = pair.indexOf('\n');
      entries.push({
        key: end < 0 ? pair : pair.slice(0, end),
        value: end < 0 ? 'true' : pair.slice(end + 1),
        scope: fields[index] ?? '',
        origin: fields[index + 1] ?? '',
      });
    }
    return new GitConfig(entries);
  }

  /** Every value of a key, in the order in which git reads them. */
  all(key: string): ConfigEntry[] {
    const spelled = key.replace(/^[^.]+|[^.]+$/g, (part) => part.toLowerCase());
    return this.byKey.get(spelled) ?? [];
  }

  get(key: string): string | undefined {
    return this.all(key).at(-1)?.value;
  }

  isTrue(key: string): boolean {
    return parseBoolean(this.get(key) ?? '') === true;
  }

  /** The remotes' names. `checkout.defaultRemote` comes first, and then `origin`. */
  remotes(): string[] {
    const preferred = [this.get('checkout.defaultRemote') ?? '', 'origin'].filter((name) => this.remoteNames.has(name));
    return [...new Set([...preferred, ...this.remoteNames])];
  }

  /** The remote branch that a local branch follows, with its `trackingRef`. */
  upstream(branch: string): { remote: string; branch: string; ref: string } | undefined {
    const remote = this.get(`branch.${branch}.remote`);
    // Of several values, git takes the first for the upstream.
    const name = this.all(`branch.${branch}.merge`)[0]?.value.replace(/^refs\/heads\//, '');
    if (!remote || remote === '.' || !name || name.startsWith('refs/')) return undefined;
    return { remote, branch: name, ref: this.trackingRef(remote, name) };
  }

  /** The remote-tracking ref of a remote's branch: as the fetch refspecs say, or else in the usual place. */
  trackingRef(remote: string, branch: string): string {
    return this.fetchedAs(remote, branch) ?? `refs/remotes/${remote}/${branch}`;
  }

  /** The ref that a plain `git fetch` copies a remote's branch to. Undefined if the refspecs leave it out. */
  fetchedAs(remote: string, branch: string): string | undefined {
    const refspecs = this.all(`remote.${remote}.fetch`).map(({ value }) => value);
    const ref = mapThroughRefspecs(refspecs, `refs/heads/${branch}`);
    // A mirror's refspec fetches into the local branch itself, so there is no remote-tracking ref.
    return ref?.startsWith('refs/heads/') ? undefined : ref;
  }
}

/** Undefined for text that git would not take as a boolean. */
export function parseBoolean(value: string): boolean | undefined {
  if (/^(true|yes|on|0*[1-9]\d*)$/i.test(value)) return true;
  return /^(false|no|off|0*)$/i.test(value) ? false : undefined;
}
