// Compiling the bundle is the largest part of start-up, so V8's compiled code is kept between runs.
import { existsSync, readFileSync, statSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import { Script } from 'node:vm';
import { writeAtomically } from '../core/files.ts';
import { isOwnFile } from '../platform/system.ts';

/** V8 caches only the functions that have run, so each of the first few runs adds to the cache. */
const LEARNING_RUNS = 4;

/** Each executable in bin/ calls this with its own name. */
export async function launch(executable: string): Promise<void> {
  const argv = process.argv.slice(2);
  const name = bundleFor(executable, argv);
  const filename = join(__dirname, `${name}.cjs`);
  const { ino, size, ctimeMs } = statSync(filename);
  // V8 checks cached code only against the source's length, so the stamp must tell one build from another.
  const stamp = `${process.version} ${ino} ${size} ${ctimeMs}`;
  const path = cachePath(cacheNameFor(executable, name, argv));
  const cached = path ? readCache(path, stamp) : undefined;

  // The build makes the bundle one function, in ASCII, which is the cheapest to decode.
  const script = new Script(readFileSync(filename).toString('latin1'), { filename, cachedData: cached?.code });
  const bundle = { exports: {} as typeof import('./main.ts') };
  script.runInThisContext()(bundle, require, __dirname);
  const runs = script.cachedDataRejected ? 0 : (cached?.runs ?? 0);
  const v8 = path && runs < LEARNING_RUNS && !argv.includes('-h') ? process.getBuiltinModule?.('node:v8') : undefined;
  const flags = v8?.cachedDataVersionTag();
  process.exitCode = await bundle.exports.main(executable, argv);

  // The template engine sets one of V8's flags, and a later start would reject code that was cached after that.
  if (!path || !v8 || process.exitCode !== 0 || v8.cachedDataVersionTag() !== flags) return;
  try {
    const code = script.createCachedData();
    writeAtomically(path, Buffer.concat([Buffer.from(`${stamp}\n${runs + 1}`), code, code]), 0o600);
  } catch {
    // Failing to write the cache, as in a read-only home directory, only makes the next start slower.
  }
}

/** Names the bundle to run. The bundles of switch and remove lack the picker, so a run that may open it uses `main`. */
function bundleFor(executable: string, argv: readonly string[]): string {
  const [first] = argv;
  if (executable === 'worktree--helper' && first === 'complete') return 'complete';
  const mayOpenPicker = first === undefined || /^-./.test(first);
  if (mayOpenPicker && ['worktree-switch', 'worktree-remove'].includes(executable)) return 'main';
  if (executable === 'worktree-status' && argv.join() === '--line') return 'status-line';
  return existsSync(join(__dirname, `${executable}.cjs`)) ? executable : 'main';
}

/** Commands run different parts of the main bundle, so each command has its own cache of compiled code. */
function cacheNameFor(executable: string, bundle: string, [task]: readonly string[]): string {
  if (executable === 'worktree--helper') return `helper-${task?.replace(/\W/g, '')}`;
  return bundle === 'main' ? `main-${executable}` : bundle;
}

function cachePath(name: string): string | undefined {
  const { XDG_CACHE_HOME, HOME } = process.env;
  const directory = XDG_CACHE_HOME || (HOME && join(HOME, '.cache'));
  return directory && isAbsolute(directory) ? join(directory, 'git-worktree-llm', 'code', name) : undefined;
}

/**
 * V8 crashes on damaged code, so the file holds two copies, which must match. Comparing them is far cheaper than
 * computing a checksum.
 */
function readCache(path: string, stamp: string): { runs: number; code: Buffer } | undefined {
  try {
    // Under sudo, HOME may belong to another user, whose cached code must not be run.
    if (!isOwnFile(statSync(path))) return undefined;
    const bytes = readFileSync(path);
    const header = bytes.toString('latin1', 0, stamp.length + 2);
    const copies = bytes.subarray(header.length);
    const code = copies.subarray(0, copies.length / 2);
    const isWhole = header.startsWith(`${stamp}\n`) && code.equals(copies.subarray(code.length));
    return isWhole ? { runs: Number(header.at(-1)), code } : undefined;
  } catch {
    return undefined;
  }
}
