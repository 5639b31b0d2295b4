// Runs one function of one plugin, in a process of its own. The request comes on standard input.
import { spawn } from 'node:child_process';
import { register } from 'node:module';
import { json, text } from 'node:stream/consumers';
import { pathToFileURL } from 'node:url';
import { compileFunction } from 'node:vm';
import type { HookVariables, PluginContext, PluginHook } from '../../api/project.ts';

export interface PluginRequest {
  /** Where the module is taken to be, for its imports. */
  path: string;
  /** The approved contents, which run in place of whatever is at `path`. */
  source: string;
  functionName: string;
  variables: HookVariables;
  helper: string;
}

const { path, source, functionName, variables, helper } = (await json(process.stdin)) as PluginRequest;

const run: PluginContext['run'] = async (program, args = [], { cwd, env, input, check = true } = {}) => {
  const child = spawn(program, args, { cwd, env: { ...process.env, ...env } });
  child.stdin.on('error', () => {}).end(input);
  const exit = new Promise<number>((resolve, reject) => {
    child.on('error', (error) => reject(new Error(`Cannot run ${program}: ${error.message}`)));
    child.on('close', (code) => resolve(code ?? 1));
  });
  const [status, stdout, stderr] = await Promise.all([exit, text(child.stdout), text(child.stderr)]);
  if (status !== 0 && check) throw new Error(`${program} failed with status ${status}\n${stderr}`.trim());
  return { status, stdout, stderr };
};

const askHelper = async (args: string[], input?: string): Promise<string> =>
  (await run(process.execPath, [helper, ...args], { cwd: variables.cwd, input })).stdout;

const context: PluginContext = {
  variables,
  run,
  log: { info: (message) => console.error(message), warn: (message) => console.error(`warning: ${message}`) },
  render: (template) => askHelper(['render', template], JSON.stringify(variables)),
  setVar: async (name, value) => {
    await askHelper(['wt', 'config', 'state', 'vars', 'set', `${name}=${value}`, `--branch=${variables.branch ?? ''}`]);
    variables[`vars.${name}`] = value;
  },
};

/** The test that Node applies to a `.js` file: the source is CommonJS if it compiles as the body of a function. */
function isCommonJs(): boolean {
  try {
    compileFunction(source);
    return true;
  } catch {
    return false;
  }
}

function importApproved(): Promise<Record<string, PluginHook> & { default?: Record<string, PluginHook> }> {
  const url = pathToFileURL(path).href;
  const isModule = path.endsWith('.mjs') || (path.endsWith('.js') && !isCommonJs());
  const answer = JSON.stringify({ url, source, format: isModule ? 'module' : 'commonjs', shortCircuit: true });
  const loader = `const answer = ${answer};
    const serve = (url, context, next) => (url === answer.url ? answer : next(url, context));
    export { serve as resolve, serve as load };`;
  register(`data:text/javascript,${encodeURIComponent(loader)}`);
  return import(url);
}

try {
  const plugin = await importApproved();
  await (plugin[functionName] ? plugin : plugin.default)?.[functionName]?.(context);
} catch (error) {
  console.error(error instanceof Error ? error.message : String(error));
  process.exit(1);
}
