import { basename } from 'node:path';
import { QUOTED, SHELL, splitWords, unquote } from '../platform/shell.ts';

/** An agent's name, or any shell command line that starts one. */
export interface Agent {
  /** The command line, as the user gave it. */
  command: string;
  /** The program's file name, such as `claude`. */
  name: string;
  /** The first word as the shell would read it, if the line is one command and that word needs no expansion. */
  program: string | undefined;
}

const ASSIGNMENT = /^[A-Za-z_]\w*=/;

const isOneCommand = (line: string): boolean => !/[;&|()\n]/.test(line.replace(QUOTED, '').replaceAll('>&', ''));

export function parseAgent(line: string): Agent {
  const command = line.trim();
  const word = splitWords(command).find((candidate) => !ASSIGNMENT.test(candidate) && candidate !== 'exec') ?? '';
  const program = unquote(word);
  if (!isOneCommand(command)) return { command, name: 'agent', program: undefined };
  return { command, name: basename(program), program: /[$`~]/.test(word) ? undefined : program };
}

/**
 * The program and arguments that start the agent. The arguments go after the command line, unless that line places them
 * with `"$@"` or `"$1"`. No shell parses the arguments.
 */
export function invocationOf({ command, name, program }: Agent, args: readonly string[]): [string, string[]] {
  if (command === program) return [command, [...args]];
  const placesArguments = /\$\{?[@*1]/.test(command.replace(QUOTED, (text) => (text.startsWith('"') ? text : '')));
  const line = placesArguments || args.length === 0 ? command : `${command} "$@"`;
  return [SHELL, ['-c', execPrefix(command) + line, name, ...args]];
}

/** With `exec`, no shell stands between the agent and its signals. */
function execPrefix(command: string): string {
  const [first = ''] = splitWords(command);
  if (!isOneCommand(command) || first === 'exec') return '';
  return ASSIGNMENT.test(first) ? 'exec env ' : 'exec ';
}
