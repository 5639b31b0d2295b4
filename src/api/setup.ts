export type SetupErrorCode =
  | 'unsupported_system' // Windows outside WSL, or a Node that is too old
  | 'not_built' // the package was installed without running its prepare script
  | 'unknown_shell' // the shell is none of bash, zsh, fish and nu
  | 'unknown_repository'; // `--repo` names no repository that the commands were used in, or names several

/** `--version`, with any command */
export interface VersionResult {
  version: string;
}

/** `git worktree-help` */
export interface HelpResult {
  commands: {
    /** The words after `git`, such as `worktree-setup shell`. */
    name: string;
    description: string;
  }[];
}

export type ShellName = 'bash' | 'zsh' | 'fish' | 'nu';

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
    /** `taken`: the name is in use for something else, and was left alone. `offered`: shown by `--print`. */
    action: 'added' | 'removed' | 'unchanged' | 'taken' | 'offered';
  }[];
}

/** `git worktree-setup from-worktrunk` */
export interface WorktrunkSetupResult {
  /** Worktrunk's config file. Absent under `--uninstall`. */
  path?: string;
  settings: {
    key: string;
    value: string;
    /** The entry of Worktrunk's `[projects]` table that the setting is limited to. */
    project?: string;
    /** `taken`: you have given the key another value, which stays. `offered`: shown by `--print`. */
    action: 'added' | 'removed' | 'taken' | 'offered';
  }[];
  /** The keys of Worktrunk's config that no setting matches. */
  unmatched: { key: string; project?: string; advice?: string }[];
}

/** The subcommand of `git worktree-setup` that added something. */
export type SetupPart =
  'shell' | 'aliases' | 'agent' | 'tmux' | 'from-worktrunk' | 'commit-hook' | 'project' | 'skills';

/** `git worktree-setup uninstall` */
export interface UninstallResult {
  /** Each place is a file, or a key of the global git config. */
  removed: { part: SetupPart; places: string[] }[];
  /** The exit status is 1 if any part failed. */
  failed: { part: SetupPart; message: string; hint: string }[];
}
