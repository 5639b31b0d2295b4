// Runs tmux commands.
import { Failure } from '../../core/failure.ts';
import type { Host } from '../../core/host.ts';
import { strong } from '../../core/text.ts';
import { runProcess } from '../../platform/run/run-program.ts';
import { outsideAnyAgent } from '../known.ts';

/** The socket of the tmux server in which this command runs. Undefined outside tmux. */
export function ownSocket(host: Host): string | undefined {
  return host.env.TMUX?.replace(/,[^,]*,[^,]*$/, '') || undefined;
}

/** Escapes a name or a directory, in which tmux would otherwise expand formats and run `#(…)`. */
export function escapeFormats(text: string): string {
  return text.replaceAll('#', '##');
}

/** Runs one tmux command, by default on the user's own server. */
export async function tmux(host: Host, args: readonly string[], socket?: string, input?: string): Promise<string> {
  // Tmux takes a semicolon at the end of a word for the start of another command.
  const words = args.map((word) => word.replace(/;$/, '\\;'));
  const server = socket ? ['-S', socket] : [];
  const options = { cwd: '/', env: outsideAnyAgent(), input };
  const { status, stdout, stderr } = await runProcess(host, 'tmux', [...server, ...words], options);
  if (status === 0) return stdout.replace(/\n$/, '');
  const hint = 'Fix what tmux reports, then run the same command again';
  throw new Failure('tmux_failed', `${strong(`tmux ${args[0]}`)} failed: ${stderr.trim()}`, { hint });
}

export function tmuxSucceeds(host: Host, args: readonly string[], socket?: string): Promise<boolean> {
  return tmux(host, args, socket).then(
    () => true,
    () => false,
  );
}
