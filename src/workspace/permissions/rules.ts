// The rules in a workspace's settings for Claude Code, and the record of which of them came from a module.
import { rmSync } from 'node:fs';
import type { PermissionModule, PermissionRule } from '../../api/workspace.ts';
import { JsonFile } from '../../core/user-files/json-file.ts';
import { readState, writeState } from '../../state/store.ts';
import { pathIn } from '../layout.ts';

export const LISTS = ['allow', 'ask', 'deny'] as const;

/** The rules that came from modules, in a file beside the settings. Any other rule is the user's own. */
interface Ownership {
  modules: PermissionModule[];
  rules: PermissionRule[];
}

export interface RuleChange {
  added: PermissionRule[];
  removed: PermissionRule[];
  /** The ownership after the change. */
  ownership: Ownership;
}

export class RuleFiles {
  readonly path: string;
  readonly rules: PermissionRule[];
  readonly ownership: Ownership;
  private readonly settings: JsonFile;
  private readonly ownershipPath: string;

  constructor(root: string) {
    this.path = pathIn(root, '.claude', 'settings.json');
    this.ownershipPath = pathIn(root, '.claude', 'worktree-llm-permissions.json');
    this.settings = new JsonFile(this.path);
    this.rules = rulesIn((list) => this.settings.get(['permissions', list]));
    this.ownership = readState<Ownership>(this.ownershipPath) ?? { modules: [], rules: [] };
  }

  /** A dry run makes the same edits in memory, so it fails where the change would. */
  change({ added, removed, ownership }: RuleChange, dryRun: boolean): void {
    for (const rule of removed) this.remove(rule);
    for (const { list, rule } of added) this.settings.append(['permissions', list], rule);
    if (dryRun) return;
    // The ownership is written first, so that an interruption cannot leave a module's rule that looks like the user's.
    const claimed = added.filter((rule) => includesRule(ownership.rules, rule));
    if (claimed.length > 0)
      writeState(this.ownershipPath, { ...ownership, rules: [...this.ownership.rules, ...claimed] });
    if (added.length + removed.length > 0) this.settings.save();
    if (ownership.modules.length > 0) writeState(this.ownershipPath, ownership);
    else rmSync(this.ownershipPath, { force: true });
  }

  private remove({ list, rule }: PermissionRule): void {
    const path = ['permissions', list];
    const rules = [this.settings.get(path)].flat();
    this.settings.remove(rules.length > 1 ? [...path, rules.lastIndexOf(rule)] : path);
  }
}

export function rulesIn(read: (list: PermissionRule['list']) => unknown): PermissionRule[] {
  return LISTS.flatMap((list) =>
    [read(list)].flat().flatMap((rule) => (typeof rule === 'string' ? { list, rule } : [])),
  );
}

export function includesRule(rules: readonly PermissionRule[], { list, rule }: PermissionRule): boolean {
  return rules.some((other) => other.list === list && other.rule === rule);
}

/** Claude Code reads `Bash(ls:*)` and `Bash(ls *)` alike. */
export function isSameRule(a: string, b: string): boolean {
  return a.replace(/:\*\)$/, ' *)') === b.replace(/:\*\)$/, ' *)');
}

/** Whether the text has the form of a rule: a tool's name, with an optional pattern in parentheses. */
export function isRule(text: string): boolean {
  return /^([A-Z]\w*|mcp__[\w*-]+)(\(.+\))?$/.test(text);
}
