import { join } from 'node:path';
import { parse } from 'yaml';
import { tolerate } from '../../core/failure.ts';
import { listDirectory } from '../../core/files.ts';
import type { Reporter } from '../../core/reporter.ts';
import { strong } from '../../core/text.ts';
import { readUserText } from '../../core/user-files/user-text.ts';
import type { Convention } from './convention.ts';
import { CONVENTIONAL_TYPES } from './subject.ts';

const CONFIG_NAME = /^(\.commitlintrc(\.(json|ya?ml|[cm]?[jt]s))?|commitlint\.config\.[cm]?[jt]s)$/;

interface CommitlintRule {
  always: boolean;
  values: string[];
}

/** The rules that a commitlint config spells out. A config in JavaScript is read as text, and never run. */
export function readCommitlint(report: Reporter, directory: string): Partial<Convention> {
  const name = listDirectory(directory).find((entry) => CONFIG_NAME.test(entry)) ?? 'package.json';
  try {
    const text = configText(join(directory, name));
    return text ? conventionIn(text) : {};
  } catch (error) {
    const reason = tolerate(error).message.split('\n')[0];
    report.warn(`The commitlint rules in ${strong(name)} are not being used: ${reason}`);
    return {};
  }
}

function conventionIn(text: string): Partial<Convention> {
  const rule = (name: string): CommitlintRule | undefined => findRule(text, name);
  const allowed = (name: string): string[] | undefined => {
    const found = rule(name);
    return found?.always && found.values.length > 0 ? found.values : undefined;
  };
  const length = (name: string): number | undefined => Number(allowed(name)?.[0]) || undefined;
  const sentenceCase = (found: CommitlintRule | undefined): boolean | undefined =>
    found?.values.includes('sentence-case') ? found.always : undefined;
  const preset = /config-(conventional|angular)/.exec(text)?.[1];
  const presetTypes = preset && CONVENTIONAL_TYPES.filter((type) => preset === 'conventional' || type !== 'chore');
  const types = allowed('type-enum') ?? (presetTypes || undefined);
  const [scopeEmpty, subjectCase, bodyEmpty] = ['scope-empty', 'subject-case', 'body-empty'].map(rule);
  const lowerCase = subjectCase ? subjectCase.always && subjectCase.values.includes('lower-case') : !!preset;
  const rules: Partial<Convention> = {
    style: types && 'conventional',
    allowedTypes: types,
    allowedScopes: allowed('scope-enum'),
    scoped: scopeEmpty && (scopeEmpty.always ? 'never' : 'always'),
    capitalized: sentenceCase(subjectCase) ?? (lowerCase ? false : undefined),
    period: rule('subject-full-stop')?.always ?? (preset ? false : undefined),
    longest: length('header-max-length'),
    body: {
      lineLength: length('body-max-line-length') ?? length('footer-max-line-length') ?? (preset ? 100 : undefined),
      shortest: length('body-min-length') ?? (bodyEmpty?.always === false ? 1 : undefined),
      longest: bodyEmpty?.always ? 0 : length('body-max-length'),
      capitalized: sentenceCase(rule('body-case')),
      period: rule('body-full-stop')?.always,
    },
  };
  return Object.fromEntries(Object.entries(rules).filter(([, value]) => value !== undefined));
}

/** The config as JSON, or as JavaScript without comments. Undefined for a package.json that has no config. */
function configText(path: string): string | undefined {
  const text = readUserText(path) ?? '';
  if (path.endsWith('package.json')) {
    return /"commitlint"\s*:\s*\{/.test(text) ? JSON.stringify(JSON.parse(text).commitlint) : undefined;
  }
  if (/(rc|ya?ml)$/.test(path)) return JSON.stringify(parse(text, { logLevel: 'error' }));
  return text.replace(/\/\*[\s\S]*?\*\/|(?<![:'"])\/\/.*/g, '');
}

/** Reads `'name': [2, 'always', value]`, if the rule is on and its value is written out. */
function findRule(text: string, name: string): CommitlintRule | undefined {
  const pattern = String.raw`["']${name}["']\s*:\s*\[\s*(?:[12]|\w+\.(?:Error|Warning))\s*,\s*["'](always|never)["']\s*(?:,\s*(\[[^\]]*\]|["'][^"']*["']|\d+))?`;
  const [found, when, value = ''] = new RegExp(pattern).exec(text) ?? [];
  if (!found) return undefined;
  // A list that is partly computed is ignored, as enforcing only its literal values would forbid the computed ones.
  const computed = /[^\s\d[\],]/.test(value.replace(/["'][^"']*["']/g, ''));
  const values = [...value.matchAll(/["']([^"']*)["']|\d+/g)].map(([all, inner]) => inner ?? all);
  return { always: when === 'always', values: computed ? [] : values };
}
