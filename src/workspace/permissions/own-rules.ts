import type { PermissionRule, PermissionsResult } from '../../api/workspace.ts';
import { Failure } from '../../core/failure.ts';
import { shellQuote, strong } from '../../core/text.ts';
import { MODULES, moduleRules } from './modules.ts';
import { includesRule, isRule, isSameRule, type RuleChange, type RuleFiles } from './rules.ts';

/** Puts the rules in `list` as the user's own. A rule in another list moves, and a module's rule becomes the user's. */
export function planOwnRules(
  { rules, ownership }: RuleFiles,
  list: PermissionRule['list'],
  texts: string[],
): RuleChange {
  requireRules(texts);
  const distinct = texts.filter((text, index) => texts.findIndex((other) => isSameRule(other, text)) === index);
  const present = rules.filter((rule) => isNamed(texts, rule));
  const isListed = (text: string): boolean =>
    present.some((other) => other.list === list && isSameRule(other.rule, text));
  return {
    added: distinct.flatMap((rule) => (isListed(rule) ? [] : { list, rule })),
    removed: present.filter((rule) => rule.list !== list),
    ownership: { ...ownership, rules: ownership.rules.filter((rule) => !isNamed(texts, rule)) },
  };
}

/** Takes the user's own rules out of every list. */
export function planForgetting({ rules, ownership }: RuleFiles, texts: string[]): RuleChange {
  requireRules(texts);
  const removed = rules.filter((rule) => isNamed(texts, rule) && !includesRule(ownership.rules, rule));
  const unknown = texts.find((text) => !removed.some(({ rule }) => isSameRule(rule, text)));
  if (!unknown) return { added: [], removed, ownership };
  const hint = 'To see where each rule comes from, run git worktree-workspace permissions list';
  throw new Failure('usage', `${strong(unknown)} is not one of your own rules`, { hint });
}

/** Every rule in the settings, with the module that it came from. */
export function listRules({ rules, ownership }: RuleFiles): NonNullable<PermissionsResult['rules']> {
  return rules.map((rule) => ({
    ...rule,
    module: includesRule(ownership.rules, rule)
      ? ownership.modules.find((name) => includesRule(moduleRules(name), rule))
      : undefined,
  }));
}

const isNamed = (texts: readonly string[], { rule }: PermissionRule): boolean =>
  texts.some((text) => isSameRule(text, rule));

function requireRules(texts: readonly string[]): void {
  const example = (command: string): string =>
    `Write a tool and what it may be used on, as in ${shellQuote(`Bash(${command}:*)`)}`;
  const invalid = texts.find((text) => !isRule(text));
  if (texts.length === 0 || invalid === '')
    throw new Failure('usage', 'No rule was given', { hint: example('make test') });
  if (invalid === undefined) return;
  const hint = Object.hasOwn(MODULES, invalid)
    ? `To add that module, run git worktree-workspace permissions add ${invalid}`
    : example(invalid);
  throw new Failure('usage', `${strong(invalid)} is not a rule`, { hint });
}
