// What `git worktree-create`, `git worktree-switch` and `git worktree-llm` have in common.

import { Option } from 'clipanion';
import { selectWindow } from '../agents/tmux/go-to-window.ts';
import type { EnterResult } from '../api/worktree.ts';
import type { Context } from '../context/context.ts';
import { statOf } from '../core/files.ts';
import type { Env } from '../core/host.ts';
import { nameOf, type Worktree } from '../git/worktrees/worktrees.ts';
import { runInForeground } from '../platform/run/run-program.ts';
import { SHELL } from '../platform/shell.ts';
import { isTerminal, setTerminalTitle } from '../platform/terminal.ts';
import { worktreeEnv } from '../project/ports.ts';
import { fillCommandLine } from '../project/run/execute-option.ts';
import { parseMode } from '../purpose/fields.ts';
import { repositoryName } from '../state/repositories.ts';
import { canRedraw } from '../terminal/toolkit/style.ts';
import type { Entered, EnterOptions } from '../worktree/create/switch-or-create.ts';
import { primaryDirectory } from '../worktree/locate.ts';
import { HookedCommand } from './base-command.ts';

export const executeOption = (): string | undefined =>
  Option.String('-x,--execute', { description: '<command> Run a shell command there, and exit as it does' });

/** A command that takes the user to a worktree. */
export abstract class SwitchingCommand<Result> extends HookedCommand<Result> {
  noCd = Option.Boolean('--no-cd', false, {
    description: "Print the worktree's path, and leave the shell where it is",
  });

  protected override moveShell(path: string): boolean {
    return !this.noCd && super.moveShell(path);
  }

  protected override explainMove(path: string): void {
    if (!this.noCd) super.explainMove(path);
  }

  /** Moves the user to the worktree, or runs their command in it. */
  protected async arrive(context: Context, { worktree, result }: Entered, command?: string): Promise<EnterResult> {
    if (command === undefined) {
      const mayHaveWindow = isTerminal(1) && !this.json && !this.noCd;
      const inWindow = mayHaveWindow && (await selectWindow(context, worktree));
      if (inWindow) return result;
      if (!this.noCd) nameTerminal(context, worktree);
      this.moveTo(worktree.path);
      return result;
    }
    const filled = await fillCommandLine(context, worktree, command);
    const script = this.passthrough.length > 0 ? `${filled} "$@"` : filled;
    const args = ['-c', script, 'sh', ...this.passthrough];
    const status = await this.runThere(context, worktree, (streams) =>
      runInForeground(this.host, SHELL, args, { cwd: worktree.path, ...streams }),
    );
    return { ...result, exit_status: status };
  }

  /**
   * Runs a program in the worktree. The program gets standard output unless the JSON document needs it. The user's
   * shell moves to the worktree whether the program succeeds or fails.
   */
  protected async runThere(
    context: Context,
    worktree: Worktree,
    run: (streams: { env: Env; stdout: 1 | 2 }) => Promise<number>,
  ): Promise<number> {
    nameTerminal(context, worktree);
    this.moveShell(worktree.path);
    this.exitStatus = await run({ env: await worktreeEnv(context, worktree), stdout: this.json ? 2 : 1 });
    // The program may have merged the branch, which removes the worktree.
    const path = statOf(worktree.path) ? worktree.path : await primaryDirectory(context.repo);
    if (!this.moveShell(path) && path !== this.host.cwd) this.explainMove(path);
    return this.exitStatus;
  }
}

function nameTerminal({ host, repo, settings }: Context, worktree: Worktree): void {
  if (!settings.get('terminalTitle') || !canRedraw(2, host.env)) return;
  setTerminalTitle(`${repositoryName(repo.root)}: ${nameOf(worktree)}`);
}

/** A command that may make a branch. */
export abstract class CreatingCommand<Result> extends SwitchingCommand<Result> {
  base = Option.String('-b,--base', { description: '<ref> Where a new branch starts; otherwise the default branch' });
  fetch = Option.Boolean('--fetch', false, { description: "Fetch first, and start from the base's newest commit" });
  carry = Option.Boolean('--carry', false, { description: 'Copy the uncommitted changes here to the new worktree' });
  mode = Option.String('--mode', { description: '<mode> main, feature, bugfix, experiment or review' });
  description = Option.String('--description', { description: '<text> What the worktree is for' });
  ticket = Option.String('--ticket', { description: '<key> The ticket that the work belongs to' });
  exit = Option.String('--exit', { description: '<text> When the work counts as finished' });

  protected optionsFor(branch: string): EnterOptions {
    const { base, fetch, carry, description, ticket, exit } = this;
    return {
      branch,
      create: true,
      base,
      fetch,
      carry,
      purpose: { mode: parseMode(this.mode), description, ticket, exit },
    };
  }
}
