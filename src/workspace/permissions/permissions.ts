import type { PermissionsResult } from '../../api/workspace.ts';
import type { Invocation } from '../../context/context.ts';
import { repositoriesOf } from '../each-repository.ts';
import { requireWorkspace } from '../layout.ts';
import { withWorkspaceLock } from '../lock.ts';
import { detectModules, planAddingModules, planRemovingModules, requireModule } from './apply-modules.ts';
import { listRules, planForgetting, planOwnRules } from './own-rules.ts';
import { type LISTS, type RuleChange, RuleFiles } from './rules.ts';

interface PermissionsRequest {
  action: 'add' | 'remove' | 'forget' | (typeof LISTS)[number];
  /** Modules for `add` and `remove`, and rules for the other actions. */
  operands: string[];
  dryRun: boolean;
}

export function changePermissions(invocation: Invocation, request: PermissionsRequest): Promise<PermissionsResult> {
  const root = requireWorkspace(invocation.host.cwd);
  return withWorkspaceLock(invocation, root, () => {
    const files = new RuleFiles(root);
    const change = plan(invocation, root, files, request);
    files.change(change, request.dryRun);
    const { added, removed, ownership } = change;
    return { path: files.path, modules: ownership.modules, added, removed, dry_run: request.dryRun };
  });
}

export function listPermissions({ host }: Invocation): PermissionsResult {
  const files = new RuleFiles(requireWorkspace(host.cwd));
  const { path, ownership } = files;
  return { path, modules: ownership.modules, added: [], removed: [], dry_run: true, rules: listRules(files) };
}

function plan(
  invocation: Invocation,
  root: string,
  files: RuleFiles,
  { action, operands }: PermissionsRequest,
): RuleChange {
  if (action === 'forget') return planForgetting(files, operands);
  if (action !== 'add' && action !== 'remove') return planOwnRules(files, action, operands);
  const named = operands.map((text) => requireModule(text, action));
  if (action === 'remove') return planRemovingModules(files, named);
  return planAddingModules(files, named.length > 0 ? named : detectModules(root, repositoriesOf(invocation, root)));
}
