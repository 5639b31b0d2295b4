export type SetupErrorCode = 'unknown_shell'; // the shell is none of bash, zsh and fish

export type ShellName = 'bash' | 'zsh' | 'fish';

/** `git worktree-setup shell` */
export interface ShellSetupResult {
  shells: {
    shell: ShellName;
    /** The start-up file. */
    path: string;
    action: 'installed' | 'updated' | 'removed' | 'unchanged';
  }[];
}

/** `git worktree-setup shell --print` */
export interface ShellCodeResult {
  shell: ShellName;
  code: string;
}

/** `git worktree-setup aliases` */
export interface AliasSetupResult {
  aliases: {
    alias: string;
    command: string;
    /** `taken`: the name means something else, and was left alone. `offered`: under `--print`. */
    action: 'added' | 'removed' | 'unchanged' | 'taken' | 'offered';
  }[];
}
