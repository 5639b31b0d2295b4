// Installs the two servers from conda-forge, and fetches the model by name. All of it is kept for the next run.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';

/** Any size of SmolLM2. */
export const modelName = process.env.REAL_MODEL || 'HuggingFaceTB/SmolLM2-135M-Instruct';
export const cache =
  process.env.REAL_MODEL_DIR || join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'git-worktree-llm-model');

/** Each has an environment of its own: Ollama crashes beside llama.cpp's copy of their common library. */
const PACKAGES = {
  ollama: ['ollama', 'ollama=*=cpu*'],
  'llama-server': ['llama', 'llama.cpp=*=cpu*'],
  'llama-quantize': ['llama', 'llama.cpp=*=cpu*'],
  hf: ['hub', 'huggingface_hub'],
};

export function installed(program: keyof typeof PACKAGES) {
  const [environment, specification] = PACKAGES[program];
  const path = join(cache, environment, 'bin', program);
  const where = ['--prefix', join(cache, environment), '--override-channels', '--channel', 'conda-forge'];
  if (!existsSync(path)) execFileSync('micromamba', ['create', '--yes', '--quiet', ...where, specification]);
  return path;
}

/** The model as a GGUF file with 8-bit weights, which both servers load. `ollama` runs Ollama's client. */
export function modelFile(ollama: (...args: string[]) => string) {
  const directory = join(cache, 'models', modelName);
  const file = `${directory}.gguf`;
  if (existsSync(file)) return file;
  mkdirSync(directory, { recursive: true });
  const wanted = ['*.json', '*.safetensors', 'merges.txt'].flatMap((pattern) => ['--include', pattern]);
  execFileSync(installed('hf'), ['download', modelName, ...wanted, '--exclude', 'onnx/*', '--local-dir', directory]);

  writeFileSync(join(directory, 'Modelfile'), 'FROM .\n');
  ollama('create', 'converted', '--file', join(directory, 'Modelfile'));
  const [, converted] = /^FROM (.*)/m.exec(ollama('show', 'converted', '--modelfile')) ?? [];
  // Ollama's converter does not know how SmolLM splits words.
  const mend = ['--override-kv', 'tokenizer.ggml.pre=str:smollm'];
  execFileSync(installed('llama-quantize'), [...mend, converted, `${file}.part`, 'Q8_0', '1'], { stdio: 'pipe' });
  renameSync(`${file}.part`, file);
  return file;
}
