import { printable } from '../../core/text.ts';

const THOUGHT = String.raw`(?:\w+:)?(?:think|thinking|thought|reasoning|analysis|reflection|scratchpad)`;
const THOUGHT_START = String.raw`(?:<${THOUGHT}>|\[THINK\]|◁think▷|<\|(?:begin_of_thought|start_thinking)\|>|<\|channel\|?>(?:analysis|thought)|^Thinking\.\.\.$)`;
const THOUGHT_END = String.raw`(?:</${THOUGHT}>|\[/THINK\]|◁/think▷|<\|(?:end_of_thought|end_thinking)\|>|<\|channel\|>final|<channel\|>|\bassistantfinal|^\.\.\.done thinking\.|^Final answer:)`;
/** A reasoning marker that follows a space or a backtick is only being mentioned in a sentence, and does not count. */
const NOT_QUOTED = '(?<![ `])';
const REASONING = [
  new RegExp(String.raw`(?<![\s\S])${THOUGHT_START}[\s\S]*?${THOUGHT_END}`, 'im'),
  // Some chat templates put the opening marker in the prompt, so the reply has only the closing marker.
  new RegExp(String.raw`(?<![\s\S])(?:(?!${THOUGHT_START})[\s\S])*?${NOT_QUOTED}${THOUGHT_END}`, 'im'),
  new RegExp(String.raw`^${THOUGHT_START}[\s\S]*?(?:${THOUGHT_END}|(?![\s\S]))`, 'gim'),
];

/** A chat template's markers, which a server with the wrong template passes on as text. */
export const TEMPLATE_TOKEN =
  /<[|｜][\w▁ ]{1,40}[|｜]?>|<\w+\|>|<\/?s>|<(?:(?:start|end)_of_turn|[be]os|pad|unk)>|\[\/?INST\]|\[end of text\]/;
const TURN_START = new RegExp(String.raw`^(?:(?:${TEMPLATE_TOKEN.source})\s*(?:(?:assistant|model)(?=[\n<]))?\s*)+`);

/** The prompts ask for the first two tags. Models also use the others unasked. */
const TAG = 'commit-message|answer|commit_message|git-commit(?:-message)?';
const TAGGED = new RegExp(String.raw`<(${TAG})>((?:(?!<\1>)[\s\S])*?)</\1>`, 'gi');
/** A small model often forgets one of the two tags. */
const OPENED = new RegExp(String.raw`(?:^|\n)<(?:${TAG}|message)>([\s\S]+?)(?:</?(?:${TAG}|message)>|$)`, 'i');
const CLOSED = new RegExp(String.raw`</(?:${TAG})>(?:\n[\s\S]*)?$`, 'i');

/** An exclamation before more text, or a sentence before a fence that holds the rest. */
const OPENING = /^.*!\n\n+(?=\S)|^.*\.\n+(?=```\w*\n[^`]*\n```$)/;
/** A line that ends in a colon announces what follows: as the first line always, and later if it names the message. */
const ANNOUNCEMENT = /^(?:[\s\S]*?\bcommit message.{0,30}|.*)[:：]\**\n+/i;
/** As in `A good commit message would be "Add it".`, or `"Add it." This says what changed.` */
const QUOTED_IN_SENTENCE = /^(?:.*?\bcommit message\b.*?(?::|\bbe|\bis) |(?="[^"]+\." [A-Z]))"([^"]+ [^"]+)"/;
const LABEL =
  /^[#* ]*(?:\w+ ){0,2}?(?:[Cc]ommit [Mm]essage|Subject(?: line)?|Title|Answer|Assistant)(?:\**:\**\s*|\**\n+)/;
const FENCED = /^(`{3,}|~{3,})[\w-]*\n([\s\S]*)\n\1(?:\n[^`]*)?$/;
const QUOTED = /^(`{1,3}|"{1,3}|'|\*\*)((?:(?!\1)[\s\S]|(?<=\w)'(?=\w))+)\1(?=$|\n)|^(“)([^“”]+)”$/;

/** What a model said once it had finished reasoning. */
export function withoutReasoning(reply: string): string {
  const text = printable(reply.replace(/\r\n?/g, '\n')).trim();
  const answer = REASONING.reduce((rest, pattern) => rest.replace(pattern, '').trim(), text);
  return answer.replace(TURN_START, '');
}

/** The text between the tags that the prompt asks for. A reply with no tags is taken out of its wrapping. */
export function extractMessage(reply: string): string {
  const answer = withoutReasoning(reply);
  // The last pair of tags holds the final answer. A repeat of the prompt's own "<tag> and </tag>" does not count.
  const pairs = [...answer.matchAll(TAGGED)].map(([, , inside = '']) => inside.trim());
  const tagged = pairs.findLast((inside) => inside !== 'and') ?? OPENED.exec(answer)?.[1];
  return unwrap(tagged?.trim() ?? withoutAnnouncement(answer.replace(CLOSED, '').trim()));
}

function withoutAnnouncement(answer: string): string {
  const quoted = QUOTED_IN_SENTENCE.exec(answer)?.[1];
  if (quoted) return quoted;
  const [announcement = ''] = ANNOUNCEMENT.exec(answer) ?? OPENING.exec(answer) ?? [];
  const rest = answer.slice(announcement.length);
  // After a subject and an empty line, a line that ends in a colon is more likely part of the body.
  const followsSubject = /^.*[^\s.!:：]\n[\s\S]*\S/.test(announcement);
  // After an error's first line comes more of the error, and no message.
  return followsSubject || /^(Traceback|\W*(\w+ )?(error|exception|fatal))\b/i.test(answer) ? answer : rest;
}

function unwrap(text: string): string {
  const inner = text
    .replace(/^<subject>(.*)<\/subject>\s*(?:<body>([\s\S]*)<\/body>)?$/, '$1\n\n$2')
    .replace(LABEL, '')
    .replace(/^(.+\n+)\**(?:Body|Description)\**:\**\s*/, '$1')
    .replace(FENCED, '$2')
    .replace(QUOTED, '$2$4')
    .replace(/^#+ +/, '')
    .trim();
  return inner === text ? text : unwrap(inner);
}
