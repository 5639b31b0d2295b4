import { join } from 'node:path';
import type { PermissionModule } from '../../api/workspace.ts';
import { Failure, tolerate } from '../../core/failure.ts';
import { listDirectory } from '../../core/files.ts';
import { shellQuote, strong } from '../../core/text.ts';
import { JsonFile } from '../../core/user-files/json-file.ts';
import { clonePath } from '../layout.ts';
import type { ManifestEntry } from '../manifest/manifest.ts';
import { MODULE_NAMES, MODULES, moduleRules } from './modules.ts';
import { includesRule, isRule, isSameRule, type RuleChange, type RuleFiles } from './rules.ts';

const ALWAYS = MODULE_NAMES.filter((name) => !MODULES[name].detectedBy);

export function planAddingModules(files: RuleFiles, added: readonly PermissionModule[]): RuleChange {
  const chosen = [...ALWAYS, ...files.ownership.modules, ...added];
  return planModules(
    files,
    MODULE_NAMES.filter((name) => chosen.includes(name)),
  );
}

/** With no module named, removes them all. */
export function planRemovingModules(files: RuleFiles, named: readonly PermissionModule[]): RuleChange {
  const fixed = named.find((name) => ALWAYS.includes(name));
  if (fixed) {
    const hint = 'To remove every module, run git worktree-workspace permissions remove';
    throw new Failure('usage', `${strong(fixed)} applies as long as any module does`, { hint });
  }
  const staying = MODULE_NAMES.filter((name) => files.ownership.modules.includes(name) && !named.includes(name));
  return planModules(files, named.length > 0 ? staying : []);
}

/** The change that leaves exactly these modules in force. */
function planModules({ rules, ownership }: RuleFiles, modules: PermissionModule[]): RuleChange {
  const wanted = modules.flatMap(moduleRules);
  const removed = ownership.rules.filter((rule) => includesRule(rules, rule) && !includesRule(wanted, rule));
  const staying = rules.filter((rule) => !includesRule(removed, rule));
  // Where the user has the same rule in another list, adding the module's rule would overrule the user's choice.
  const added = wanted.filter(({ rule }) => !staying.some((other) => isSameRule(other.rule, rule)));
  const owned = [...ownership.rules.filter((rule) => includesRule(staying, rule)), ...added];
  return { added, removed, ownership: { modules, rules: owned } };
}

export function requireModule(text: string, action: 'add' | 'remove'): PermissionModule {
  const name = MODULE_NAMES.find((name) => name === text);
  if (name) return name;
  const forRule = `git worktree-workspace permissions ${action === 'add' ? 'allow' : 'forget'} ${shellQuote(text)}`;
  const hint = isRule(text) ? `For a rule of your own, run ${forRule}` : `Choose from ${MODULE_NAMES.join(', ')}`;
  throw new Failure('usage', `There is no module ${strong(text)}`, { hint });
}

/** The modules that the repositories' files and MCP servers call for. */
export function detectModules(root: string, repositories: readonly ManifestEntry[]): PermissionModule[] {
  const clones = repositories.map((entry) => clonePath(root, entry));
  const found = [
    ...clones.flatMap((clone) => listDirectory(clone)),
    ...[root, ...clones].flatMap(mcpServersIn).map((name) => `mcp:${name}`),
    ...repositories.flatMap(({ source }) => (/[/@]github\.com[/:]/.test(source.url) ? '.github' : [])),
  ];
  return MODULE_NAMES.filter((name) => found.some((each) => MODULES[name].detectedBy?.test(each)));
}

/** The names of the MCP servers that a directory configures. A broken file names none. */
function mcpServersIn(directory: string): string[] {
  try {
    return Object.keys(new JsonFile(join(directory, '.mcp.json')).get(['mcpServers']) ?? {});
  } catch (error) {
    tolerate(error);
    return [];
  }
}
