// Reads an agent's settings. A file that cannot be read counts as absent, as the agent reports it when it starts.
import { type ParseError, parse as parseJsonc } from 'jsonc-parser';
import { parse as parseToml } from 'smol-toml';
import { bestEffort } from '../../core/failure.ts';
import { readText } from '../../core/files.ts';

/** Undefined unless the text is a JSON object or array, which may hold comments. */
export function parseJsonSettings<T extends object>(text: string): T | undefined {
  const errors: ParseError[] = [];
  const value = parseJsonc(text.trim(), errors, { allowTrailingComma: true });
  return errors.length === 0 && value instanceof Object ? value : undefined;
}

export function readJsonSettings<T extends object>(path: string): T | undefined {
  const text = bestEffort(() => readText(path));
  return text === undefined ? undefined : parseJsonSettings(text);
}

export function readTomlSettings<T extends object>(path: string): T | undefined {
  try {
    const text = readText(path);
    return text === undefined ? undefined : (parseToml(text.trim()) as T);
  } catch {
    return undefined;
  }
}
