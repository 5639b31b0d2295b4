import { resolve } from 'node:path';
import { Failure } from '../core/failure.ts';
import { statOf } from '../core/files.ts';
import type { Host } from '../core/host.ts';
import { strong } from '../core/text.ts';
import { expandHome } from '../platform/paths.ts';

/** Where a repository is cloned from. */
export interface CloneSource {
  /** What git is given: a URL or an absolute path. */
  url: string;
  isLocal: boolean;
}

/** `https://host/path` or `host:path`. As for git, a slash before the first colon makes it a path. */
const URL = /^[^/]+:/;
const OWNER_AND_REPOSITORY = /^\w[\w-]*\/[\w.-]+$/;

/** Reads a URL, a path relative to `directory`, or GitHub's `owner/repo` where no such path exists. */
export function readSource(host: Host, text: string, directory: string): CloneSource {
  if (URL.test(text)) return { url: text, isLocal: false };
  const path = resolve(directory, expandHome(host, text));
  if (!OWNER_AND_REPOSITORY.test(text) || statOf(path)) return { url: path, isLocal: true };
  return { url: `https://github.com/${text.replace(/\.git$/, '')}.git`, isLocal: false };
}

/** As `readSource`, for an argument. A slip in a path is caught here, before anything is made. */
export function requireSource(host: Host, text: string): CloneSource {
  const source = readSource(host, text, host.cwd);
  if (text && (!source.isLocal || statOf(source.url) || statOf(`${source.url}.git`))) return source;
  const hint = 'Give a URL, the path of a repository, or owner/repo for GitHub';
  throw new Failure('invalid_source', `There is no repository at "${strong(text)}"`, { hint });
}

/** The directory name that `git clone` would choose. */
export function defaultDirectoryName({ url }: CloneSource): string {
  return url.replace(/\/*(\/?\.(git|bare|bundle))?\/*$/, '').replace(/^.*[/:]/s, '');
}
