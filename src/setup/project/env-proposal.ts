// The `[env]` table that would give each worktree its own values for the ports in a project's environment files.
import { basename, dirname, join } from 'node:path';
import { DEVELOPMENT_FILES } from '../../project/new-worktree/env-table.ts';
import { BLOCK_SIZE } from '../../project/ports.ts';
import { readLeniently } from './detect-tools.ts';

const SAMPLE_FILE = /^\.env\.(example|sample|template|dist)$/;
/**
 * Matches a key whose value is a port or a simple local URL. The table will be committed, so a URL that could hold a
 * password does not match.
 */
const SETTING =
  /^\s*(?:export\s+)?(\w+)\s*=\s*["']?((?:https?|wss?):\/\/(?:localhost|127\.0\.0\.1):)?(\d{2,5})((?:\/[a-z]*){0,4})["']?\s*(?:#.*)?$/;
const PORT_KEY = /(^|_)PORT$/i;
/** Worktrees usually share one instance of these services, so their ports are left as they are. */
const SHARED_SERVICE = /(^|_)(DB|DATABASE|PG|POSTGRES\w*|MYSQL|MARIADB|REDIS|MONGO\w*|SMTP|E?MAIL|AMQP|RABBITMQ)_/i;

interface PortSetting {
  file: string;
  key: string;
  /** What stands before and after the port, if the value is an address. */
  around: [before: string, after: string];
  port: string;
}

interface EnvProposal {
  /** Lines of TOML; none if no port was found. */
  lines: string[];
  /** Whether the table replaces that port in that file. */
  covers(file: string, port: number): boolean;
}

export function proposeEnv(root: string, tracked: readonly string[], ignored: readonly string[]): EnvProposal {
  const real = [...tracked, ...ignored].filter((file) => DEVELOPMENT_FILES.includes(basename(file)));
  const samples = tracked.filter(
    (file) => SAMPLE_FILE.test(basename(file)) && !real.some((other) => dirname(other) === dirname(file)),
  );
  const found = [...real, ...samples].sort().flatMap((file) => portSettingsIn(root, file));
  const served = found.filter(({ key, around }) => !around[0] && PORT_KEY.test(key) && !SHARED_SERVICE.test(key));
  // PORT goes first, so that its value equals WORKTREE_PORT.
  const ordered = [...served.filter(({ key }) => key === 'PORT'), ...served];
  const ports = [...new Set(ordered.map(({ port }) => port))].slice(0, BLOCK_SIZE);
  const settings = found.filter(
    (setting) => ports.includes(setting.port) && (setting.around[0] || served.includes(setting)),
  );

  // A tracked file is never changed, so its keys go into an untracked file beside it.
  const untrackedName = (file: string): string => {
    if (samples.includes(file)) return '.env';
    return tracked.includes(file) ? '.env.local' : basename(file);
  };
  const headerOf = (file: string): string =>
    dirname(file) === '.' ? '[env]' : `[env.${JSON.stringify(join(dirname(file), untrackedName(file)))}]`;
  const tables = new Map<string, Map<string, string>>();
  for (const { file, key, around, port } of settings) {
    const offset = ports.indexOf(port);
    const table = tables.get(headerOf(file)) ?? new Map();
    table.set(key, `${key} = '${around[0]}{{ port${offset > 0 ? ` + ${offset}` : ''} }}${around[1]}'`);
    tables.set(headerOf(file), table);
  }
  return {
    lines: [...tables].flatMap(([header, table]) => [header, ...table.values()]),
    covers: (file, port) => settings.some((setting) => setting.file === file && Number(setting.port) === port),
  };
}

function portSettingsIn(root: string, file: string): PortSetting[] {
  return readLeniently(root, file)
    .split('\n')
    .flatMap((line): PortSetting[] => {
      const [, key, before = '', port = '', after = ''] = SETTING.exec(line) ?? [];
      return key ? [{ file, key, port, around: [before, after] }] : [];
    });
}
