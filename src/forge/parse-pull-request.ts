export const PLATFORMS = ['github', 'gitlab'] as const;

export type Platform = (typeof PLATFORMS)[number];

export interface PullRequestReference {
  platform: Platform;
  number: number;
  /** From a URL. */
  repository?: { host: string; path: string };
}

const SHORT = /^(pr|mr):[#!]?([1-9]\d{0,8})$/i;
const ADDRESS = /^https?:\/\/(?:www\.)?([^/]+)\/(.+?)\/(?:-\/)?(pull|merge_requests)\/([1-9]\d{0,8})(?:[/?#].*)?$/i;

/** Reads `pr:N`, `mr:N` or a pull request's URL. */
export function parsePullRequest(text: string): PullRequestReference | undefined {
  const [, prefix, digits] = SHORT.exec(text) ?? [];
  if (prefix) return { platform: prefix.toLowerCase() === 'pr' ? 'github' : 'gitlab', number: Number(digits) };
  const [, host, path, kind, number] = ADDRESS.exec(text) ?? [];
  if (!host || !path) return undefined;
  const repository = { host: host.toLowerCase(), path };
  return { platform: kind?.toLowerCase() === 'pull' ? 'github' : 'gitlab', number: Number(number), repository };
}
