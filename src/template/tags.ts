// Reads a template's tags without running it.

const STRING = String.raw`"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'`;

/** Matches a raw block, a comment, a statement or a printed expression. The groups are an expression's three parts. */
export const TAG = new RegExp(
  [
    String.raw`\{%[-+]?\s*raw\s*[-+]?%\}.*?\{%[-+]?\s*endraw\s*[-+]?%\}`,
    String.raw`\$\{#`,
    String.raw`\{#.*?#\}`,
    String.raw`\{%(?:${STRING}|[^"'])*?%\}`,
    String.raw`(\{\{[-+]?)((?:${STRING}|\{[^{}]*\}|[^"'{])*?)([-+]?\}\})`,
    String.raw`\{\{`,
  ].join('|'),
  'gs',
);

/** The variables of an expression, each with its fields, as in `vars.db.port`. Jinja's keywords are among them. */
export function namesIn(expression: string): string[] {
  return withoutStrings(expression).match(/(?<![\w.]|\|\s*)[A-Za-z_][\w.]*(?![\w.]|\s*(\(|=(?!=)))/g) ?? [];
}

/** The expressions and statements of a template. */
export function codeIn(template: string): string[] {
  const tags = [...template.matchAll(TAG)].map(([tag]) => tag);
  return tags.filter((tag) => /^\{(\{|%(?![-+]?\s*raw\b))/.test(tag));
}

export function withoutStrings(expression: string): string {
  return expression.replace(new RegExp(STRING, 'gs'), '""');
}

/**
 * Makes a template of text that was not written as one. Only the `{{ }}` tags that use one of `names` stay tags, so
 * that Docker's `{{.Names}}` or a workflow's `${{ github.sha }}` comes out as it went in.
 */
export function templateOfKnownTags(text: string, names: readonly string[]): string {
  const isKnown = (expression: string): boolean => {
    const [first = ''] = namesIn(expression);
    return names.includes(first.replace(/\..*/, '')) || names.some((name) => expression.trim().startsWith(`${name}(`));
  };
  return text.replace(/\{\{(?!\{)([^{}]*)\}\}|\{(?=[{%#])/g, (tag, expression = '') =>
    isKnown(expression) ? tag : tag.replaceAll('{', '{% raw %}{{% endraw %}'),
  );
}
