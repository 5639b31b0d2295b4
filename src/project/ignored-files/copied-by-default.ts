// The ignored files that every new worktree gets without being told to.

/** A directory named `.env` is a Python environment. Its path ends in `/`, so it does not match. */
const LOCAL_FILE = /(^|\/)(\.env[^/]*|\.dev\.vars|CLAUDE\.local\.md|AGENTS\.override\.md)$|^(\.mcp|opencode)\.json$/;

const AGENTS = 'agents|claude|codex|gemini|opencode|cursor|windsurf|continue|clinerules|roo|kiro|junie|amazonq';
const EDITORS = 'vscode|zed|idea';
const TOOL_FOLDER = String.raw`(^|/)\.(${AGENTS}|${EDITORS})`;
const IN_TOOL_FOLDER = new RegExp(`${TOOL_FOLDER}(/|$)`);

/** Matched only at the top of a tool's folder, as a command or a skill may well be called `history` or `debug`. */
const RECORD_NAMES = [
  String.raw`([\w-]*[-_.])?(caches?|history|logs?|sessions?|snapshots|checkpoints|worktrees|tmp|temp)(\.\w+)?`,
  'projects|todos|statsig|debug|telemetry|session-env|plugins/cache|node_modules|ipch|shelf',
  String.raw`[^/]*\.(lock|sock|pid|jsonl|(db|sqlite3?)(-\w+)?)`,
];
const TOOL_RECORD = new RegExp(`${TOOL_FOLDER}/(${RECORD_NAMES.join('|')})(/|$)`, 'i');

/** An environment file, a personal note for an agent, or a part of an agent's or an editor's folder. */
export function isLocalFile(path: string): boolean {
  return LOCAL_FILE.test(path) || isInToolFolder(path);
}

export function isInToolFolder(path: string): boolean {
  return IN_TOOL_FOLDER.test(path);
}

/** What a tool keeps in its folder for one checkout alone: caches, histories, locks and its own worktrees. */
export function isToolRecord(path: string): boolean {
  return TOOL_RECORD.test(path);
}
