import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Context } from '../../context/context.ts';
import { invalidSetting } from '../../context/settings.ts';
import { readUserText } from '../../core/user-files/user-text.ts';
import { messageOf } from '../../git/commits/read-messages.ts';
import { expandHome } from '../../platform/paths.ts';
import { maskSecrets, maskValues } from '../../secrets/mask.ts';
import { maskWithSecretlint } from '../../secrets/secretlint.ts';
import { renderTemplate } from '../../template/render.ts';
import { withoutToolCommits } from '../conventions/convention.ts';
import { rulesOf } from '../conventions/rules.ts';
import { similarCommits } from '../conventions/similar-commits.ts';
import { clip, takeLines } from '../diff/cut-text.ts';
import { type FittedDiff, fitDiff } from '../diff/fit-to-prompt.ts';
import type { Reply } from '../reply/read.ts';
import type { Material } from './gather-material.ts';

type TemplateName = 'commit-message' | 'one-sentence' | 'split' | 'pull-request' | 'summary';

export interface PromptPlan {
  template: TemplateName;
  material: Material;
  /** The project's guidance for the prompt, once the user has approved it. */
  appendix: string | undefined;
  /** The numbered parts of the change, for a split. */
  changes?: string[];
  /** The last reply, and what was wrong with it. */
  correction?: { reply: string; problems: string[] };
}

export interface Prompt extends FittedDiff, Pick<Reply, 'instructions'> {}

const OUR_TAGS =
  'git-diff git-info current-branch previous-commit-messages previous-commit-message similar-commit-message ' +
  'earlier-message worktree-description worktree-ticket worktree-task hint background project-guidance correction changes';
// Our templates have no `{% if %}`, which would load the template engine. These sentences are added only when needed.
const ABOUT_BACKGROUND =
  'This may give the reason for the change. Follow a hint, and keep what is still true of an earlier-message.';
const ABOUT_WORD_DIFFS = ' In a line that starts with ~, [-old-] words became {+new+} words.';
/** The fewest bytes that the diff needs. With fewer, not even the change's totals fit. */
const LEAST_FOR_DIFF = 200;
/** How much of each similar commit's message is quoted, which is enough to show its style. */
const SIMILAR_BYTES = 600;

/** A prompt of at most `limit` bytes, or undefined if its fixed parts leave no room for the diff. */
export async function buildPrompt(context: Context, plan: PromptPlan, limit: number): Promise<Prompt | undefined> {
  const { text: template, source } = readTemplate(context, plan.template);
  const { files, knownSecrets } = plan.material;
  const defuse = defuser(template);
  const masked = new Set<string>();
  const quote: Quote = async (tag, text, share, origin) => {
    if (!text) return '';
    const safe = await maskWithSecretlint(maskSecrets(text, knownSecrets));
    if (safe !== text) masked.add(origin);
    const content = clip(defuse(safe), limit * share);
    return tag ? `<${tag}>${content}</${tag}>` : content;
  };
  const variables: Record<string, string> = {
    ...(await variablesOf(plan, quote, limit)),
    changes: defuse(maskValues(plan.changes?.join('\n') ?? '', knownSecrets)),
  };
  const { correction } = plan;
  const mistakes = ['Your last reply broke these rules:', ...(correction?.problems ?? [])].join('\n');
  const guidance = [
    await quote('project-guidance', plan.appendix, 0.1, "the project's guidance"),
    await quote('correction', correction && `${mistakes}\nIt was: ${correction.reply}`, 0.1, 'the last reply'),
  ]
    .filter(Boolean)
    .join('\n\n');
  const instructions = [template, ABOUT_BACKGROUND, ABOUT_WORD_DIFFS, variables.convention, mistakes].join('\n');
  const render = async (diff: string): Promise<string> => {
    const optional = {
      guidance: guidance && `\n${guidance}\n`,
      notation: diff.includes('\n~') ? ABOUT_WORD_DIFFS : '',
    };
    const text = await renderTemplate(template, { ...variables, ...optional, git_diff: diff }, source);
    // The guidance is appended only if the template left it out. Our templates print it above their last line, because
    // a small model repeats a tag that ends the prompt.
    return `${text.trimEnd()}${text.includes(guidance) ? '' : `\n\n${guidance}`}\n`;
  };

  let room = limit - Buffer.byteLength(await render(''));
  while (room >= LEAST_FOR_DIFF) {
    const diff = await fitDiff(files, room, { knownSecrets, defuse });
    const text = await render(diff.text);
    const size = Buffer.byteLength(text);
    if (size <= limit) return { text, instructions, masked: [...diff.masked, ...masked], shortened: diff.shortened };
    // A template may print the diff twice, or indent it.
    room = Math.floor(room * Math.min(0.9, limit / size));
  }
  return undefined;
}

/**
 * Prepares outside text for the prompt: masked, defused, cut to a share of the prompt, and put in `tag`. A masked
 * secret is reported as found in `origin`.
 */
type Quote = (tag: string | undefined, text: string | undefined, share: number, origin: string) => Promise<string>;

async function variablesOf({ material }: PromptPlan, quote: Quote, limit: number): Promise<Record<string, string>> {
  const { history, files, purpose, hint, earlier, branch, convention } = material;
  const past = (tag: string, texts: string[], share: number): Promise<string[]> =>
    Promise.all(texts.map((text) => quote(tag, text, share, 'past messages')));
  const given = (tag: string, text?: string): Promise<string> => quote(tag, text, 0.04, `the ${tag.replace('-', ' ')}`);
  const recent = history.slice(0, 5).map(({ subject }) => subject);
  const similar = similarCommits(withoutToolCommits(history), files).slice(0, 3).map(messageOf);
  const background = [
    await given('hint', hint),
    await given('worktree-task', purpose.task),
    await given('worktree-description', purpose.description),
    await given('worktree-ticket', purpose.ticket),
    ...takeLines(await past('earlier-message', earlier, Math.max(0.01, 0.12 / earlier.length)), limit * 0.15),
  ]
    .filter(Boolean)
    .join('\n');
  const rules = rulesOf(convention).map(({ says }) => `- ${says}`);
  return {
    branch: await quote(undefined, branch ?? 'HEAD', 0.02, "the branch's name"),
    previous_commit_messages: (await past('previous-commit-message', recent, 0.02)).join('\n'),
    similar_commit_messages: (
      await past('similar-commit-message', similar, Math.min(0.02, SIMILAR_BYTES / limit))
    ).join('\n'),
    background,
    reasons: background && `\n${ABOUT_BACKGROUND}\n\n<background>\n${background}\n</background>\n`,
    convention: await quote(undefined, rules.join('\n'), 0.2, 'past messages'),
  };
}

/** Escapes only the tags that the prompt itself uses, so that code keeps its own angle brackets. */
function defuser(template: string): (text: string) => string {
  const names = [...OUR_TAGS.split(' '), ...[...template.matchAll(/<\/([\w-]+)>/g)].map(([, name]) => name)];
  const tag = new RegExp(String.raw`<(?=\s{0,20}/?\s{0,20}(?:${names.join('|')})(?![\w-]))`, 'gi');
  return (text) => text.replace(tag, '&lt;');
}

function readTemplate({ host, repo, settings }: Context, name: TemplateName): { text: string; source: string } {
  const own = name === 'commit-message' ? settings.get('prompt') : undefined;
  if (!own) {
    const source = join(host.packageRoot, 'prompts', `${name}.md`);
    return { text: readFileSync(source, 'utf8'), source };
  }
  const source = resolve(repo.root, expandHome(host, own));
  const text = readUserText(source);
  if (text === undefined) throw invalidSetting('prompt', own, 'a file that exists');
  if (!text.includes('git_diff')) throw invalidSetting('prompt', own, 'a template that prints {{ git_diff }}');
  return { text, source };
}
