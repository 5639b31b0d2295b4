import type { CiStatus, PullRequestStatus } from '../../api/forge.ts';
import type { Sha } from '../../git/run.ts';
import type { ForgeApi } from '../client.ts';

export interface PullRequestLink {
  number: number;
  url: string;
}

export interface PullRequest extends PullRequestLink {
  open: boolean;
  base: string;
  head: string;
  /**
   * The repository that has the pull request's branch: the forge's own `path`, or a fork. Absent if the fork was
   * deleted.
   */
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
  /** False if the last fetch or push has shown no such branch on the remote. */
  isPushed?: boolean;
}

export interface Checks {
  sha: Sha;
  status: Exclude<CiStatus['status'], 'conflicts'>;
  url?: string;
  /** With `error`: why the checks cannot be read. */
  reason?: string;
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
  /** The open pull requests, most recently changed first. */
  listOpen(api: ForgeApi): Promise<OpenPullRequest[]>;
  findOpen(api: ForgeApi, head: Head): Promise<PullRequestLink | undefined>;
  create(api: ForgeApi, head: Head, text: { base: string; title: string; body: string }): Promise<PullRequestLink>;
  /** An answer for each head, in order. */
  survey(api: ForgeApi, heads: readonly Head[]): Promise<HeadFacts[]>;
}
