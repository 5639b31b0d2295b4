// What git-worktree-llm must know of a kind of forge. Each kind has one file beside this one.
import type { CiStatus, PullRequestStatus } from '../../api/forge.ts';
import type { Host } from '../../core/host.ts';
import type { Sha } from '../../git/run.ts';
import type { ForgeClient, ForgeProgram } from '../client.ts';

export interface ForgeService {
  /** As in the project file's `forge.platform`, and often in the name of a server or a remote. */
  name: string;
  /** For messages. */
  title: string;
  publicServer: string;
  program: ForgeProgram;
  /** The files in which the program lists the servers that the user has logged in to. */
  loginFiles(host: Host): string[];

  /** Names a pull request in a `<branch>` argument, as `pr` does in `pr:12`. */
  argumentPrefix: string;
  /** What comes before the number in a pull request's URL. */
  urlSegment: string;
  /** The forge keeps each pull request's commits at `<refPrefix><number>/head`. */
  refPrefix: string;

  read(client: ForgeClient, number: number): Promise<PullRequest | undefined>;
  /** The open pull requests, most recently changed first. */
  listOpen(client: ForgeClient): Promise<OpenPullRequest[]>;
  findOpen(client: ForgeClient, head: HeadBranch): Promise<PullRequestLink | undefined>;
  create(client: ForgeClient, head: HeadBranch, request: NewPullRequest): Promise<PullRequestLink>;
  /** The pull requests and checks of each branch, in the order of `heads`. */
  readStatuses(client: ForgeClient, heads: readonly HeadBranch[]): Promise<HeadStatus[]>;
}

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

export interface NewPullRequest {
  base: string;
  title: string;
  body: string;
}

/** A local branch as the forge knows it. */
export interface HeadBranch {
  /** The repository that the branch is pushed to. */
  path: string;
  branch: string;
  /** The pull request that the branch was checked out from. */
  number?: number;
  /** False if the last fetch or push has shown no such branch on the remote. */
  isPushed?: boolean;
}

export interface CommitChecks {
  sha: Sha;
  status: Exclude<CiStatus['status'], 'conflicts'>;
  url?: string;
  /** With `error`: why the checks cannot be read. */
  reason?: string;
}

export interface HeadStatus {
  /** The branch's pull requests, most recently changed first. */
  pulls: { pr: PullRequestStatus; checks: CommitChecks }[];
  /** The checks of the branch itself, as last pushed. */
  branch?: CommitChecks;
}
