// Runs the model under Ollama and under llama.cpp's server, on loopback, for the length of the tests.
import { type ChildProcess, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { installed, modelFile } from './prepare.ts';

/** From the model's chat template, which Ollama replaces with its own. */
const SYSTEM = 'You are a helpful AI assistant named SmolLM, trained by Hugging Face';
/** Small, so that a modest change overflows it. */
const LLAMA_CONTEXT = '2048';

async function freePort() {
  const server = createServer();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return String(port);
}

export default async function startServers({ provide }) {
  const home = mkdtempSync(join(tmpdir(), 'gwl-model-'));
  const [ollamaPort, llamaPort] = [await freePort(), await freePort()];
  const env = { PATH: process.env.PATH, HOME: home, OLLAMA_HOST: `127.0.0.1:${ollamaPort}`, OLLAMA_NO_CLOUD: '1' };
  const servers: ChildProcess[] = [];
  const start = async (program, args, healthUrl) => {
    const server = spawn(installed(program), args, { env, stdio: 'ignore' });
    servers.push(server);
    while (!(await fetch(healthUrl).catch(() => undefined))?.ok) {
      if (server.exitCode !== null || server.signalCode) throw new Error(`${program} ${args.join(' ')} has ended`);
      await sleep(200);
    }
  };
  const stop = () => {
    for (const server of servers) server.kill();
    rmSync(home, { recursive: true, force: true });
  };

  try {
    await start('ollama', ['serve'], `http://${env.OLLAMA_HOST}`);
    const ollama = (...args) => execFileSync(installed('ollama'), args, { env, encoding: 'utf8', stdio: 'pipe' });
    const file = modelFile(ollama);
    // With no randomness, a run can be repeated.
    writeFileSync(
      join(home, 'Modelfile'),
      `FROM ${file}\nPARAMETER temperature 0\nPARAMETER num_thread 1\nSYSTEM ${SYSTEM}\n`,
    );
    ollama('create', 'real', '--file', join(home, 'Modelfile'));
    const options = ['--temp', '0', '--threads', '1', '--parallel', '1', '--ctx-size', LLAMA_CONTEXT, '--offline'];
    const address = ['--host', '127.0.0.1', '--port', llamaPort];
    await start('llama-server', ['--model', file, ...options, ...address], `http://127.0.0.1:${llamaPort}/health`);
  } catch (error) {
    stop();
    throw error;
  }
  provide('addresses', { ollama: `http://${env.OLLAMA_HOST}`, openai: `http://127.0.0.1:${llamaPort}/v1` });
  return stop;
}
