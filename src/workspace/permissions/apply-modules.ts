import { rmSync } from 'node:fs';
import type { PermissionModule, PermissionRule, PermissionsResult } from '../../api/workspace.ts';
import type { Invocation } from '../../context/context.ts';
import { Failure } from '../../core/failure.ts';
import { listDirectory } from '../../core/files.ts';
import { JsonFile } from '../../core/json-file.ts';
import { strong } from '../../core/text.ts';
import { readState, writeState } from '../../state/store.ts';
import { changingWorkspace } from '../build/build.ts';
import { repositoriesOf } from '../each-repository.ts';
import { clonePath, pathIn, requireWorkspace } from '../layout.ts';
import { MODULE_NAMES, MODULES } from './modules.ts';

interface PermissionsRequest {
  action: 'add' | 'remove';
  /** None means those that are detected for `add`, and all for `remove`. */
  modules: readonly string[];
  dryRun: boolean;
}

/** Kept beside the settings, and shared with them. A rule that is not listed here is the user's own. */
interface Ownership {
  modules: PermissionModule[];
  rules: PermissionRule[];
}

const LISTS = ['allow', 'ask', 'deny'] as const;
const ALWAYS = MODULE_NAMES.filter((name) => !MODULES[name].sign);

const among = (rules: readonly PermissionRule[], { list, rule }: PermissionRule): boolean =>
  rules.some((other) => other.list === list && other.rule === rule);

export function changePermissions(invocation: Invocation, request: PermissionsRequest): Promise<PermissionsResult> {
  const root = requireWorkspace(invocation.host.cwd);
  return changingWorkspace(invocation, root, () => {
    const settings = new JsonFile(pathIn(root, '.claude', 'settings.json'));
    const ownershipPath = pathIn(root, '.claude', 'worktree-llm-permissions.json');
    const owned = readState<Ownership>(ownershipPath) ?? { modules: [], rules: [] };
    const modules = modulesAfter(request, owned.modules, () => detectModules(invocation, root));
    const wanted = modules.flatMap((name) => rulesIn((list) => MODULES[name][list]));
    const present = rulesIn((list) => settings.get(['permissions', list]));

    const removed = owned.rules.filter((rule) => among(present, rule) && !among(wanted, rule));
    const staying = present.filter((rule) => !among(removed, rule));
    // Where the user has the same rule in another list, ours would overrule their choice.
    const added = wanted.filter(({ rule }) => !staying.some((other) => sameRule(other.rule, rule)));
    for (const rule of removed) removeRule(settings, rule);
    for (const { list, rule } of added) settings.append(['permissions', list], rule);

    if (!request.dryRun) {
      // Written first, so that an interruption cannot leave a rule of ours that looks like the user's.
      if (added.length > 0) writeState(ownershipPath, { modules, rules: [...owned.rules, ...added] });
      if (added.length + removed.length > 0) settings.save();
      const rules = [...owned.rules.filter((rule) => among(staying, rule)), ...added];
      if (modules.length > 0) writeState(ownershipPath, { modules, rules });
      else rmSync(ownershipPath, { force: true });
    }
    return { path: settings.path, modules, added, removed, dry_run: request.dryRun };
  });
}

function removeRule(settings: JsonFile, { list, rule }: PermissionRule): void {
  const path = ['permissions', list];
  const rules = [settings.get(path)].flat();
  settings.remove(rules.length > 1 ? [...path, rules.lastIndexOf(rule)] : path);
}

/** Claude Code reads `Bash(ls:*)` and `Bash(ls *)` alike. */
const sameRule = (a: string, b: string): boolean => a.replace(/:\*\)$/, ' *)') === b.replace(/:\*\)$/, ' *)');

function rulesIn(read: (list: PermissionRule['list']) => unknown): PermissionRule[] {
  return LISTS.flatMap((list) =>
    [read(list)].flat().flatMap((rule) => (typeof rule === 'string' ? { list, rule } : [])),
  );
}

function modulesAfter(
  { action, modules }: PermissionsRequest,
  current: readonly PermissionModule[],
  detect: () => PermissionModule[],
): PermissionModule[] {
  const named = modules.map(requireModule);
  if (action === 'add') {
    const chosen = [...ALWAYS, ...current, ...(named.length > 0 ? named : detect())];
    return MODULE_NAMES.filter((name) => chosen.includes(name));
  }
  const fixed = named.find((name) => ALWAYS.includes(name));
  if (!fixed) return MODULE_NAMES.filter((name) => named.length > 0 && current.includes(name) && !named.includes(name));
  const hint = 'To remove every module, run git worktree-workspace permissions remove';
  throw new Failure('usage', `${strong(fixed)} applies as long as any module does`, { hint });
}

function requireModule(text: string): PermissionModule {
  const name = MODULE_NAMES.find((name) => name === text);
  if (name) return name;
  throw new Failure('usage', `There is no module ${strong(text)}`, { hint: `Choose from ${MODULE_NAMES.join(', ')}` });
}

function detectModules(invocation: Invocation, root: string): PermissionModule[] {
  const signs = repositoriesOf(invocation, root).flatMap((entry) => [
    ...listDirectory(clonePath(root, entry)),
    ...(/[/@]github\.com[/:]/.test(entry.source.url) ? ['.github'] : []),
  ]);
  return MODULE_NAMES.filter((name) => signs.some((sign) => MODULES[name].sign?.test(sign)));
}
