import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export default function setUp({ provide }) {
  execFileSync(process.execPath, ['scripts/build.mjs'], { stdio: 'inherit' });
  // With a cache each, the sandboxes would spend much of their time on compiling the same code.
  const cache = mkdtempSync(join(tmpdir(), 'gwl-cache-'));
  provide('compiledCode', cache);
  return () => rmSync(cache, { recursive: true, force: true, maxRetries: 5 });
}
