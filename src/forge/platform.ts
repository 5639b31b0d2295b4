import type { CiStatus, PullRequestStatus } from '../api/forge.ts';
import type { Sha } from '../git/run.ts';
import type { ForgeApi } from './api.ts';

export interface PullRequestLink {
  number: number;
  url: string;
}

export interface PullRequest extends PullRequestLink {
  open: boolean;
  base: string;
  head: string;
  /** Where its branch lives. Absent if that fork was deleted. */
  source?: { path: string; sshUrl: string; httpUrl: string };
}

export interface OpenPullRequest extends PullRequestLink {
  title: string;
  head: string;
  isDraft: boolean;
}

/** A local branch as the forge knows it. */
export interface Head {
  /** The repository that it is pushed to. */
  path: string;
  branch: string;
  /** The pull request that it was checked out from. */
  number?: number;
}

export interface Checks {
  sha: Sha;
  status: Exclude<CiStatus['status'], 'conflicts' | 'error'>;
  url?: string;
}

export interface HeadFacts {
  /** Newest first. */
  pulls: { pr: PullRequestStatus; checks: Checks }[];
  branch?: Checks;
}

/** What differs between GitHub and GitLab. */
export interface PlatformClient {
  /** Holds each pull request's commits as `<prefix><number>/head`. */
  refPrefix: string;
  read(api: ForgeApi, number: number): Promise<PullRequest | undefined>;
  /** The hundred that changed last. */
  listOpen(api: ForgeApi): Promise<OpenPullRequest[]>;
  findOpen(api: ForgeApi, head: Head): Promise<PullRequestLink | undefined>;
  create(api: ForgeApi, head: Head, text: { base: string; title: string; body: string }): Promise<PullRequestLink>;
  /** One call, with an answer for each head in order. */
  survey(api: ForgeApi, heads: readonly Head[]): Promise<HeadFacts[]>;
}
