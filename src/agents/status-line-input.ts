import { fstatSync } from 'node:fs';
import { bestEffort } from '../core/failure.ts';

/**
 * How long to wait for standard input. Claude Code writes its JSON before this process starts, so only a caller that
 * leaves the input open and silent waits this long.
 */
const PATIENCE_MS = 100;
const LONGEST_INPUT = 1_000_000;

/** What Claude Code tells its status-line command. */
export interface StatusLineInput {
  directory?: string;
  model?: string;
  contextUsed?: number;
}

/** Undefined unless a JSON object is on standard input. It never waits for the input to end. */
export async function readStatusLineInput(): Promise<StatusLineInput | undefined> {
  if (bestEffort(() => fstatSync(0).isCharacterDevice()) !== false) return undefined;
  const { stdin } = process;
  let text = '';
  let timer: NodeJS.Timeout | undefined;
  await new Promise((resolve) => {
    // Input that is already there is read before the immediate runs, however late the timer fires.
    timer = setTimeout(() => setImmediate(resolve), PATIENCE_MS);
    stdin.setEncoding('utf8').on('end', resolve).on('error', resolve);
    stdin.on('data', (chunk: string) => {
      text += chunk;
      if (text.length > LONGEST_INPUT || parseSession(text)) resolve(undefined);
    });
  });
  clearTimeout(timer);
  stdin.destroy();
  return parseSession(text);
}

function parseSession(text: string): StatusLineInput | undefined {
  if (!text.trimStart().startsWith('{')) return undefined;
  try {
    const { cwd, workspace, model, context_window } = JSON.parse(text.trim());
    const used = context_window?.used_percentage;
    return {
      directory: [workspace?.current_dir, cwd].find((value) => typeof value === 'string'),
      model: [model?.display_name, model?.id].find((value) => typeof value === 'string'),
      contextUsed: typeof used === 'number' ? used : undefined,
    };
  } catch {
    return undefined;
  }
}
