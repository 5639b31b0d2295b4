import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Host } from '../core/host.ts';

export function installedVersion({ packageRoot }: Host): string {
  return JSON.parse(readFileSync(join(packageRoot, 'package.json'), 'utf8')).version;
}
