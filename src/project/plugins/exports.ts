// Which hooks a plugin serves. The plugin is not run to find out, because the answer decides whether the user is asked
// to approve it. Nor is the plugin parsed, because a plugin with a syntax error must stop only the hooks that it names.
import type { HookType } from '../../api/project.ts';

/** `export *` and a default export, which may hold a function that the plugin's text does not name. */
const UNNAMED_EXPORTS = /\bexport\s*(\*|(\{[^}]*)?\bdefault\b)/;
const COMMONJS_EXPORTS = /\bexports\s*[.=[,]|\bmodule\[/;

/** `preStart` for `pre-start`. */
export function functionNameOf(type: string): string {
  return type.replace(/-(.)/, (_dash, letter: string) => letter.toUpperCase());
}

/** Whether a plugin has to be loaded for a hook. Once it is loaded, its real exports decide what runs. */
export function mayServe(source: string, type: HookType): boolean {
  return source.includes(functionNameOf(type)) || UNNAMED_EXPORTS.test(source) || COMMONJS_EXPORTS.test(source);
}
