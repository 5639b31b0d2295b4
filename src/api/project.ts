export type ProjectErrorCode =
  | 'not_approved' // the user has not approved a project's command, or has declined a change
  | 'hook_failed' // a blocking hook, an alias or an `acquire` script failed
  | 'invalid_template' // a template cannot be rendered
  | 'unquotable_value' // a value cannot reach the shell as text at its place in the template
  | 'unknown_name' // no such hook, alias, resource or log
  | 'no_free_port' // every block of ports is taken
  | 'resource_unavailable'; // a resource could not be acquired

export type HookType = `${'pre' | 'post'}-${'switch' | 'start' | 'commit' | 'merge' | 'remove'}`;

/** Something that the project or the user has configured to run. */
export interface ConfiguredCommand {
  /** A hook's name, `alias <name>`, `resource <name>`, `plugin`, `taskfile`, `prompt` or `env`. */
  use: string;
  name?: string;
  /** The command as written; for a plugin or a Taskfile, the file's contents. */
  text: string;
  /** The file that defines the command, relative to the top of the worktree. Absent for a personal hook. */
  file?: string;
  approved: boolean;
}

/** The latest run of a background hook in a worktree. */
export interface HookLog {
  /** The hook's name, or `setup-worktree` for the Taskfile's task. */
  name: string;
  path: string;
  state: 'running' | 'done' | 'failed';
}

/** `git worktree-run` with no name */
export interface ConfigurationResult {
  /** The project files that were read. */
  files: string[];
  commands: ConfiguredCommand[];
}

/** `git worktree-run <name>` */
export interface RunResult {
  name: string;
  runs: {
    branch: string | null;
    path: string;
    /** 0, or the exit status of the command that failed. */
    status: number;
    /** With `--dry-run`: the commands, with their values filled in. */
    commands?: string[];
  }[];
}

/** `git worktree-run --log` */
export interface HookLogsResult {
  logs: (HookLog & { text: string })[];
}

/** `git worktree-trust` */
export interface TrustResult {
  /** What this run approved or revoked; with `--list`, all that is approved. */
  approvals: Approval[];
  action: 'approved' | 'revoked' | 'listed';
}

export interface Approval {
  use: string;
  name?: string;
  /** Absent for a plugin or a Taskfile, which only `digest` identifies. */
  text?: string;
  file?: string;
  /** SHA-256 of the text. */
  digest: string;
  /** In UTC ISO 8601. */
  time: string;
  /** True for a hook of `.config/wt.toml` whose approval lets it run before ignored files are copied. */
  late_copy?: boolean;
}

/** `git worktree-copy` */
export interface CopyResult {
  from: string;
  path: string;
  /** How many files and links were copied, or with `--dry-run` would be. */
  copied: number;
  /** How many files were there already, and were left alone. */
  kept: number;
  /** The ignored files and directories that the copy covers. */
  entries: string[];
  skipped: { path: string; reason: string }[];
  /** With `--force`: the directory that holds the old version of each file that differed. */
  replaced?: string;
}

/** A shared resource, as one worktree sees it. */
export interface ResourceState {
  name: string;
  icon?: string;
  description?: string;
  exclusive: boolean;
  /** `unknown` if `inquire` is missing, is not approved, or failed. */
  status: 'owned' | 'unowned' | 'compatible' | 'incompatible' | 'unknown';
  /** The path of the worktree that holds an `owned` resource. */
  owner?: string;
  /** Why the status is `incompatible` or `unknown`. */
  reason?: string;
}

/** `git worktree-resource` and `git worktree-resource acquire` */
export interface ResourcesResult {
  path: string;
  resources: ResourceState[];
}

/** `git worktree-setup project` */
export interface ProjectSetupResult {
  path: string;
  /** The tools that were detected, such as `pnpm` or `compose`. */
  stack: string[];
  /** The contents of the proposed file. */
  text: string;
  changed: boolean;
  /** Fixed port numbers, which two worktrees cannot use at once. */
  fixed_ports: { file: string; line: number; port: number }[];
}

/** What a plugin exports: any of these functions, by name or on its default export. To fail a hook, throw. */
export type Plugin = {
  [Name in `${'pre' | 'post'}${'Switch' | 'Start' | 'Commit' | 'Merge' | 'Remove'}`]?: PluginHook;
};

export type PluginHook = (context: PluginContext) => void | Promise<void>;

export interface PluginContext {
  variables: HookVariables;
  /** Writes to the terminal, or to a background hook's log. */
  log: { info(message: string): void; warn(message: string): void };
  /** Runs a program with no shell, by default in the hook's directory. Rejects on failure, unless `check` is false. */
  run(
    program: string,
    args?: readonly string[],
    options?: { cwd?: string; env?: Record<string, string>; input?: string; check?: boolean },
  ): Promise<{ status: number; stdout: string; stderr: string }>;
  /** Renders a template with this hook's variables and the filters, as plain text. */
  render(template: string): Promise<string>;
  /** Sets `vars.<name>` for the branch, for later commands and `git worktree-status --get`. */
  setVar(name: string, value: string): Promise<void>;
}

/** What a hook reads on standard input. A variable that does not apply is absent. */
export interface HookVariables {
  hook_type: string;
  worktree_path: string;
  worktree_name: string;
  repo: string;
  repo_path: string;
  cwd: string;
  branch?: string;
  port?: string;
  /** The other template variables, and `vars.<name>` for each of the branch's variables. */
  [name: string]: string | undefined;
}
