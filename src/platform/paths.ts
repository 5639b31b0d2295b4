import { homedir } from 'node:os';
import { isAbsolute, join } from 'node:path';
import { listDirectory } from '../core/files.ts';
import type { Host } from '../core/host.ts';
import { IS_MACOS } from './system.ts';

const folded = (name: string): string => name.normalize().toLowerCase();

/**
 * A relative path that exists, in the case that the disk stores it in. The usual disks of macOS find a file whatever
 * the case and Unicode form of its name. The result is composed, as git's names are there.
 */
export function storedSpelling(directory: string, path: string): string {
  const spelled: string[] = [];
  for (const name of path.split('/')) {
    const entries = listDirectory(join(directory, ...spelled));
    spelled.push(entries.includes(name) ? name : (entries.find((entry) => folded(entry) === folded(name)) ?? name));
  }
  return spelled.join('/').normalize();
}

/** Where programs that follow the system's own convention, such as Nushell, keep their settings. */
export function nativeConfigDirectory(host: Host): string {
  const isLibrary = IS_MACOS && !host.env.XDG_CONFIG_HOME;
  return isLibrary ? join(homeDirectory(host), 'Library', 'Application Support') : xdgDirectory(host, 'CONFIG');
}

export function homeDirectory(host: Host): string {
  return host.env.HOME || homedir();
}

const XDG_DEFAULTS = { CONFIG: '.config', DATA: '.local/share', STATE: '.local/state', CACHE: '.cache' };

export function xdgDirectory(host: Host, kind: keyof typeof XDG_DEFAULTS): string {
  const chosen = host.env[`XDG_${kind}_HOME`];
  return chosen && isAbsolute(chosen) ? chosen : join(homeDirectory(host), XDG_DEFAULTS[kind]);
}

export function expandHome(host: Host, path: string): string {
  return path === '~' || path.startsWith('~/') ? join(homeDirectory(host), path.slice(1)) : path;
}
