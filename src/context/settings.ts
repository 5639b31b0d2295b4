import { Failure } from '../core/failure.ts';
import { strong } from '../core/text.ts';
import { type GitConfig, parseBoolean } from '../git/config/read-config.ts';

export const SECTION = 'worktree-llm';

/**
 * Every setting with a fixed name. A setting has the type of its default. `project/config/personal.ts` reads the rest.
 */
export const SETTINGS = {
  model: {
    default: undefined,
    meaning:
      'The model that writes commit messages: `openai/<id>`, `gemini/<id>`, `anthropic/<id>`, `ollama/<id>`, `cli/<name>`, `builtin` or `!<shell command>`',
  },
  baseUrl: { default: undefined, meaning: 'The address of the provider that `model` names, as its own SDK spells it' },
  apiKeyCommand: {
    default: undefined,
    meaning: 'A shell command that prints the key of the provider that `model` names',
  },
  timeout: { default: 60, least: 0.001, meaning: 'How many seconds a model may take, retries included' },
  maxPromptBytes: { default: 100_000, least: 1, meaning: 'The most bytes that a prompt may have' },
  prompt: { default: undefined, meaning: 'A template file to use in place of the built-in prompt' },
  language: {
    default: undefined,
    meaning: 'The language of messages. Without this, it is the language of the history',
  },
  coauthor: {
    default: 'auto',
    meaning:
      'The co-author of commits: `auto` for the agent that was started in the worktree, `none`, or `Name <address>`',
  },
  agent: {
    default: undefined,
    meaning:
      'The agent to start, as a name or any command line. Without this, it is the first on PATH of claude, codex, gemini and opencode',
  },
  notify: { default: false, meaning: 'Notify the desktop when an agent is waiting or done' },
  notifyCommand: { default: undefined, meaning: 'A shell command to run when an agent is waiting or done' },
  summaries: {
    default: false,
    meaning: "Show the model's one-line summary of each branch in `git worktree-list --full` and the picker",
  },
  path: {
    default: undefined,
    meaning:
      'A template of where worktrees go, relative to the main worktree. Without this, they go to `.worktrees/{{ branch }}`, or side by side in a bare layout',
  },
  localFiles: {
    default: undefined,
    meaning:
      'When a new worktree gets files such as `.env`: `before-hooks` or `after-hooks`. Without this, it gets them after the start hooks of a `wt.toml`, and before any others',
  },
  copyExclude: {
    default: undefined,
    meaning: 'A gitignore pattern of files that are never copied to another worktree; several values are allowed',
  },
  spare: {
    default: 0,
    meaning: 'How many checkouts to prepare in the background, so that creating a worktree is a rename',
  },
  purposeFiles: {
    default: false,
    meaning:
      'Write `.ai-context.json` and `README.working-tree.md` in every new worktree, even one that is given no purpose',
  },
  terminalTitle: {
    default: false,
    meaning: "Set the terminal's title to the repository and branch on entering a worktree",
  },
  squash: { default: false, meaning: 'Make `--squash` the default of `git worktree-merge`' },
  keep: { default: false, meaning: 'Make `--keep` the default of `git worktree-merge`' },
  fastForward: { default: true, meaning: '`false` makes `--no-ff` the default of `git worktree-merge`' },
  deleteBranch: { default: false, meaning: 'Make `--delete-branch` the default of `git worktree-merge`' },
  mergeBatch: { default: 1, least: 1, meaning: 'How many waiting merges may share one run of the `pre-merge` checks' },
  keepDays: { default: 7, meaning: 'How many days an operation can be undone' },
} satisfies Record<string, Definition>;

interface Definition {
  default: string | number | boolean | undefined;
  least?: number;
  meaning: string;
}

export type SettingName = keyof typeof SETTINGS;
type ValueLike<Default> = Default extends boolean ? boolean : Default extends undefined ? string | undefined : Default;
type SettingValue<Name extends SettingName> = ValueLike<(typeof SETTINGS)[Name]['default']>;

/** Each value is checked when it is asked for, so a bad value stops only the commands that need that setting. */
export class Settings {
  constructor(private readonly config: GitConfig) {}

  get<Name extends SettingName>(name: Name): SettingValue<Name> {
    const definition: Definition = SETTINGS[name];
    const text = this.config.get(`${SECTION}.${name}`)?.trim();
    return (text ? parse(name, text, definition) : definition.default) as SettingValue<Name>;
  }

  /** Whether the user's git config has the setting at all. */
  isSet(name: SettingName): boolean {
    return this.config.all(`${SECTION}.${name}`).length > 0;
  }
}

export function invalidSetting(name: SettingName, value: string, expected: string): Failure {
  const key = `${SECTION}.${name}`;
  const hint = `To change it, run git config ${key} <value>. To see where it is set, run git worktree-doctor`;
  return new Failure('invalid_setting', `${strong(key)} is "${value}", but must be ${expected}`, { hint });
}

function parse(
  name: SettingName,
  text: string,
  { default: example, least = 0 }: Definition,
): string | number | boolean {
  if (typeof example === 'boolean') {
    const value = parseBoolean(text);
    if (value === undefined) throw invalidSetting(name, text, 'true or false');
    return value;
  }
  if (typeof example !== 'number') return text;
  // The suffixes are git's own, for any integer setting.
  const [, digits, suffix = ''] = /^(\d*\.?\d+)([km]?)$/i.exec(text) ?? [];
  const value = Number(digits) * (suffix ? 1024 ** ('km'.indexOf(suffix.toLowerCase()) + 1) : 1);
  if (!(value >= least)) throw invalidSetting(name, text, least > 0 ? 'a number above 0' : 'a number, 0 or more');
  return value;
}
