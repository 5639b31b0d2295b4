import { homedir } from 'node:os';
import { isAbsolute, join } from 'node:path';
import { listDirectory } from '../core/files.ts';
import type { Host } from '../core/host.ts';
import { IS_MACOS } from './system.ts';

const folded = (name: string): string => name.normalize().toLowerCase();

/**
 * An existing path below `directory`, with the upper and lower case that the disk stores. The usual disks of macOS
 * find a file whatever the case and Unicode form of its name. The result is in NFC, as git's names are on macOS.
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
  return IS_MACOS && !host.env.XDG_CONFIG_HOME ? macosConfigDirectory(host) : xdgDirectory(host, 'CONFIG');
}

export function macosConfigDirectory(host: Host): string {
  return join(homeDirectory(host), 'Library', 'Application Support');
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
