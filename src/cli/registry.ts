import type { CommandClass } from './base-command.ts';
import type { HelperTask } from './helper-task.ts';

/** Every file under src/commands/, without its ending. The build fills in this list. */
declare const COMMAND_MODULES: string[];

/** Git leaves a name with `--` out of its lists of commands. */
export const HELPER = 'worktree--helper';

const executableOf = (module: string): string => module.replace(/\/.*/, '');

const load = async <T>(module: string): Promise<T> => (await import(`../commands/${module}.ts`)).default;

/** The names of the commands that people type after `git`. */
export function executables(): string[] {
  return [...new Set(COMMAND_MODULES.map(executableOf))].filter((name) => name !== HELPER);
}

/** One class, or one for each subcommand. */
export function loadCommands(executable: string): Promise<CommandClass[]> {
  return Promise.all(COMMAND_MODULES.filter((module) => executableOf(module) === executable).map(load<CommandClass>));
}

export async function loadHelperTask(task: string): Promise<HelperTask | undefined> {
  return COMMAND_MODULES.includes(`${HELPER}/${task}`) ? load<HelperTask>(`${HELPER}/${task}`) : undefined;
}
