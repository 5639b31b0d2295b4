import type { ProjectSetupResult } from '../../api/project.ts';
import { readLeniently } from './detect-tools.ts';

const MAY_HOLD_PORTS =
  /(^|\/)(package\.json|(docker-)?compose[\w.-]*\.ya?ml|Procfile[\w.]*|Makefile|[Tt]askfile[\w.]*|\.env[\w.]*|\w+\.config\.[cm]?[jt]s)$/;
const FIXED_PORT =
  /(?:(?<![a-z])port["']?\s*[=: ]\s*["']?|\s-p\s+|localhost:|127\.0\.0\.1:)(\d{4,5})\b|(?<![\w:-])(\d{2,5}):\d{2,5}(?![\d:])/i;
/** A comment, a line that uses the worktree's port already, or a compose file's `user: 1000:1000`. */
const IRRELEVANT_LINE = /^\s*(#|\/\/)|WORKTREE_PORT|\buser:/;

/** Port numbers written into scripts and settings, which every worktree would share. */
export function findFixedPorts(root: string, files: readonly string[]): ProjectSetupResult['fixed_ports'] {
  return files.filter((file) => MAY_HOLD_PORTS.test(file)).flatMap((file) => fixedPortsIn(root, file));
}

function fixedPortsIn(root: string, file: string): ProjectSetupResult['fixed_ports'] {
  const lines = readLeniently(root, file).split('\n');
  return lines.flatMap((text, index) => {
    if (IRRELEVANT_LINE.test(text)) return [];
    const [, named, published] = FIXED_PORT.exec(text) ?? [];
    const port = Number(named ?? (file.includes('compose') ? published : undefined));
    return port > 0 && port < 65_536 ? { file, line: index + 1, port } : [];
  });
}
