export type ForgeErrorCode =
  | 'no_forge' // no remote is on GitHub or GitLab
  | 'forge_failed' // `gh` or `glab` is logged out, too slow or gave an error
  | 'unknown_pull_request'; // the forge has no pull request with that number

export interface CiStatus {
  status: 'passed' | 'running' | 'failed' | 'conflicts' | 'no-ci' | 'error';
  source: 'pr' | 'branch';
  /** The forge's commit is not the local branch's tip. */
  stale: boolean;
  url?: string;
  /** With `error`: why the state of the checks is unknown. */
  reason?: string;
}

/** A GitHub pull request or a GitLab merge request. */
export interface PullRequestStatus {
  number: number;
  url: string;
  state: 'open' | 'draft' | 'merged' | 'closed';
  review?: 'approved' | 'changes_requested' | 'review_required';
  /** Whether the pull request merges without conflict. Absent while the forge has not computed the answer. */
  mergeable?: boolean;
}
