// Which hooks a plugin serves. The plugin is parsed and not run, because the answer decides whether the user is asked
// to approve it.

import type { ModuleDeclaration, Pattern, Program, Statement } from 'acorn';
import { parse } from 'acorn';
import type { HookType } from '../../api/project.ts';

/** Stands for exports that are known only once the plugin runs. */
const ANY_NAME = '*';

/** `preStart` for `pre-start`. */
export function functionNameOf(type: string): string {
  return type.replace(/-(.)/, (_dash, letter: string) => letter.toUpperCase());
}

/** Whether a plugin has to be loaded for a hook. False only if the plugin cannot export the hook's function. */
export function mayServe(source: string, type: HookType): boolean {
  const names = statementsOf(source).flatMap(namesExportedBy);
  // A CommonJS module has no export statements, and a default export may hold any function.
  return names.length === 0 || ['default', ANY_NAME, functionNameOf(type)].some((name) => names.includes(name));
}

/** Source that does not parse has none. Node reports the mistake when it loads the plugin. */
function statementsOf(source: string): Program['body'] {
  try {
    return parse(source, { ecmaVersion: 'latest', sourceType: 'module' }).body;
  } catch {
    return [];
  }
}

function namesExportedBy(statement: Statement | ModuleDeclaration): string[] {
  if (statement.type === 'ExportDefaultDeclaration') return ['default'];
  if (statement.type === 'ExportAllDeclaration') return [ANY_NAME];
  if (statement.type !== 'ExportNamedDeclaration') return [];
  const { declaration, specifiers } = statement;
  if (!declaration) return specifiers.map(({ exported }) => ('name' in exported ? exported.name : `${exported.value}`));
  if (declaration.type !== 'VariableDeclaration') return [declaration.id.name];
  return declaration.declarations.flatMap(({ id }) => namesBoundBy(id));
}

function namesBoundBy(pattern: Pattern | null): string[] {
  if (pattern?.type === 'Identifier') return [pattern.name];
  if (pattern?.type !== 'ObjectPattern') return [ANY_NAME];
  return pattern.properties.flatMap((property) => namesBoundBy('value' in property ? property.value : null));
}
