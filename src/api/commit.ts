export type CommitErrorCode =
  | 'secret_files' // new files that look like secrets must be staged by hand or ignored
  | 'commit_rejected' // a git hook, the signing program or an empty edit stopped the commit; the message is kept
  | 'changed_meanwhile' // HEAD or the index moved while the message was being written
  | 'nothing_to_describe' // there is no change, or the range is empty
  | 'foreign_hook' // prepare-commit-msg exists and is not a shell script
  | ModelErrorCode;

export type ModelErrorCode =
  | 'model_auth' // the key or the login was refused
  | 'model_unknown' // the provider has no model of that name
  | 'model_rate_limited' // the rate limit still held when `timeout` ran out
  | 'model_quota' // the credit is spent
  | 'model_overflow' // even a shrunken prompt was too long
  | 'model_unreachable' // the connection failed or was dropped
  | 'model_timeout' // no whole reply within `timeout`
  | 'model_refused' // the model declined to answer
  | 'model_truncated' // the reply was cut off
  | 'model_empty' // the reply held no message
  | 'model_failed' // any other error of the provider or program
  | 'invalid_plan'; // the model's plan for --split does not cover the change exactly

/** `git commit-llm` */
export interface CommitResult {
  /** Null on a detached HEAD. */
  branch: string | null;
  /** The new HEAD. Null under `--dry-run`, and when there was nothing to commit. */
  commit: string | null;
  /** Oldest first: one commit, several under `--split`, or none. */
  commits: { commit: string | null; message: string; files: string[] }[];
  /** The model that wrote the messages. */
  model: string | null;
  /** The files in which a secret was masked before the model saw them. */
  masked: string[];
  /** New files that look like secrets, and nested repositories, which stay unstaged. */
  left_out: string[];
  dry_run: boolean;
  /** The operation's id, for `git worktree-undo`. */
  operation: string | null;
}

/** `git llm-message` */
export interface MessageResult {
  message: string;
  subject: string;
  body: string;
  model: string;
  /** The files in which a secret was masked before the model saw them. */
  masked: string[];
}

/** `git llm-message --show-prompt` */
export interface PromptResult {
  prompt: string;
}

/** `git worktree-setup commit-hook` */
export interface CommitHookResult {
  /** The hook's file. */
  path: string;
  installed: boolean;
  changed: boolean;
  /** The lines that go into the hook. */
  script: string;
}
