import { identify } from '../../src/platform/processes/liveness.ts';
import type { Directory } from '../support/sandbox.ts';

/**
 * Sets an agent that is a plain command. It runs each line of its prompt that holds `do: <command>`, or, when it is
 * handed a failure, each that holds `fix: <command>`. Returns a reader of the prompts that it has had.
 */
export async function shellAgent(repo: Directory) {
  const { sandbox } = repo;
  sandbox.program(
    'worker',
    `printf '%s\\0' "$1" >>"$HOME/prompts"
case $1 in 'Your work in'* | 'The branch'*) word=fix ;; *) word=do ;; esac
eval "$(printf '%s\\n' "$1" | sed -n "s/.*$word: //p")"`,
  );
  sandbox.home.write({ prompts: '' });
  await repo.git('config', 'worktree-llm.agent', 'worker');
  return () => sandbox.home.read('prompts').split('\0').slice(0, -1);
}

export const setCheck = (repo: Directory, command: string) =>
  repo.git('config', 'worktree-llm.hook.pre-merge', command);

/** A shell command that returns once the test has made this file in HOME. */
export const until = (name: string) => `until [ -e ~/${name} ]; do sleep 0.05; done`;

/** A shell command that leaves its process id in this file in HOME, and never ends. */
export const hang = (name: string) => `echo $$ >~/${name}.tmp; mv ~/${name}.tmp ~/${name}; sleep 1000`;

export const isRunning = (pid: string) => identify(Number(pid)) !== undefined;
