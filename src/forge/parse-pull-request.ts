import type { ForgeService } from './services/service.ts';
import { FORGE_SERVICES } from './supported-forges.ts';

export interface PullRequestReference {
  service: ForgeService;
  number: number;
  /** Only a URL names the repository. */
  repository?: { host: string; path: string };
}

const SHORT_FORM = /^([a-z]+):[#!]?([1-9]\d{0,8})$/i;

/** Reads `pr:N`, `mr:N` or a pull request's URL. Undefined for any other text, such as a branch's name. */
export function parsePullRequest(text: string): PullRequestReference | undefined {
  if (!text.includes(':')) return undefined;
  return parseShortForm(text) ?? parseUrl(text);
}

function parseShortForm(text: string): PullRequestReference | undefined {
  const [, prefix, number] = SHORT_FORM.exec(text) ?? [];
  const service = FORGE_SERVICES.find(({ argumentPrefix }) => argumentPrefix === prefix?.toLowerCase());
  return service && { service, number: Number(number) };
}

function parseUrl(text: string): PullRequestReference | undefined {
  const segments = FORGE_SERVICES.map(({ urlSegment }) => urlSegment).join('|');
  const url = String.raw`^https?://(?:www\.)?([^/]+)/(.+?)/(?:-/)?(${segments})/([1-9]\d{0,8})(?:[/?#].*)?$`;
  const [, host = '', path = '', segment, number] = new RegExp(url, 'i').exec(text) ?? [];
  const service = FORGE_SERVICES.find(({ urlSegment }) => urlSegment === segment?.toLowerCase());
  return service && { service, number: Number(number), repository: { host: host.toLowerCase(), path } };
}
