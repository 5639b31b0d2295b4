// The kinds of text that models and their wrappers put in a reply, and that never belong in a commit.
import { TEMPLATE_TOKEN } from './extract.ts';
import type { ModelInput } from './what-model-saw.ts';

type StrayKind = 'token' | 'placeholder' | 'patch' | 'error' | 'refusal' | 'remark' | 'chatter' | 'echo';

const anyOf = (flags: string, ...patterns: RegExp[]): RegExp =>
  new RegExp(patterns.map(({ source }) => source).join('|'), `gm${flags}`);

const PLACEHOLDER = anyOf(
  'i',
  /(?<=^|[^\w]|\w(?=<\w+ ))[<[{]{1,2}\/?(?:(?:insert|your|optional|short|brief|detailed|the|a|commit|git)[ _-])*(?:message|subject|body|description|summary|title|type|scope|footer|issue|ticket)(?:[ _-]\w+){0,4}[>\]}]{1,2}(?!\()/,
  /\w*\b(?:type|area)(?:\(scope\))?: description\b|^type(?:\(.*\))?:|\(scope\):|#(?:X{2,}|N{3,}|<[\w -]+>|issue[_-]?(?:number|id))/,
  /<\/?[a-z]+(?:[ -][a-z]+){1,5}>|^\((?:none|empty|no body)\)$|^todo:.*\bmessage\b.*/,
  /^(?:\w+(?:\(.*\))?: )?(?:(?:your |the |a )?(?:commit )?(?:message|subject|description|body)(?: line)?(?: goes)?(?: here)?|todo|tbd|n\/a|none|null|undefined|\.{3}|…)\.?$/,
);

/** Git's patches, the prompt's own form of them, and the prompt's tags. */
const PATCH = anyOf(
  '',
  /^(?:```(?:diff|patch)$|diff --git |index \w+\.\.\w+|--- (?:a\/|\/dev\/null)|\+\+\+ b\/|@@ -\d| \S+ +\| +\d+ [-+]+$)/,
  /^(?:=== )?(?:added|modified|deleted|renamed|copied) .* \+\d+ -\d+\b|^~.*(?:\[-.*-\]|\{\+.*\+\})|^-\S.*\n\+|^\+\S.*\n\+\S/,
  /(?:<|&lt;)\/?(?:git-diff|git-info|current-branch|background|correction|(?:previous|similar)-commit-messages?|earlier-message|commit-message)(?:>|&gt;)/,
);

const ERROR = anyOf(
  'i',
  /^\W{0,3}(?:(?:API|HTTP|request|server|network|connection|execution|unexpected|an?) )?(?:[\w.]*(?:error|exception)|fatal|panic)(?: code| occurred| \(.*\)| \d{3})?(?:\]|:|\.?$).*/,
  /^(?:Traceback \(most|<!DOCTYPE|<html|\w+: \(\d+\) |(?:HTTP\S* |status:? )[45]\d\d\b(?::|$| (?:too|bad|not|un|forb|internal|service|gateway))|[45]\d\d:? (?:too many|bad|not found$|unauth|forbidden|internal|service un|gateway|overloaded)).*/,
  /^(?:invalid|incorrect|missing|no) (?:API|auth\w*) (?:key|token)\b(?! \w+ing\b).*|^(?:not logged in|please (?:run|log ?in|try again)|you(?:'ve| have)? (?:hit|reached|exceeded)|credit balance is).*/,
  /^(?:\w+ ){0,3}(?:limit|quota) (?:exceeded|reached)(?:$|[.:|,]| for | ·).*|^(?:request timed out|connection refused|prompt is too long|overloaded|unauthorized|forbidden|too many requests|internal server error|service unavailable|bad gateway|authentication failed)(?:$|[.:]).*|^.*: (?:command not found|No such file or directory)$/,
);

/**
 * These words mark an error only in a subject. They may well start a line of a body, which tells of the fault that a
 * commit mends.
 */
const ERROR_AS_SUBJECT =
  /^(?:failed to|unable to|could not|something went wrong|an? (?:\w+ )?error (?:has )?occurred|upstream \w+ error|(?:the )?(?:service|server|model) (?:is )?(?:\w+ly )?(?:unavailable|overloaded)).*|^.*[.,:] (?:please )?(?:try again|retry)(?: later| in \d.*)?[.!]$/gim;

const REFUSAL =
  /^(?:(?:i'm |i am )?sorry\b|i (?:can't|cannot|can not|won't|am unable|apologi[sz]e|don't see|do not see|need (?:more|the|you|to see))|i'm (?:unable|not able)|as an ai|unfortunately,|please (?:provide|share|paste)|(?:could|can) you )/gim;

/** Talk about the message, or to the person who asked for it. */
const REMARK = anyOf(
  'i',
  /\b(?:(?:this|the|my|your|a|an)(?: \w+)? )(?:commit message|subject line)|\bconventional commits? (?:format|spec|style|convention)|\b(?:imperative mood|present tense)\b/,
  /\b(?:this|the|my) (?:message|subject|title|summary) (?:above|follows|describes|keeps to|adheres|summari[sz]es|captures|conveys|is (?:concise|clear|short|brief|under|within))|\bno body (?:is )?(?:needed|necessary|required)/,
  /\b(?:let me know|hope (?:this|that) helps|would you like|do you want me|feel free|if you(?:'d| would)? (?:like|prefer|want)(?: a | me |,)|as (?:you )?requested\b(?! (?:in|by)))/,
  /^\W{0,3}(?:note\W+)?I(?:'ve| have)? (?:kept|chose|chosen|followed|omitted|left out|wrote|written|used the)\b|\(\d+ char\w*\)/,
  /^\W{0,4}(?:explanation|reasoning|alternatives?|alternatively|or|option \d|why this \w+)(?:\W{0,2}:|\W*$)|^-{3,}$/,
);

/** Words with which a reply opens before it comes to the message. */
const CHATTER = anyOf(
  'i',
  /^(?:sure|certainly|okay|ok|of course|got it|alright|all right|understood|absolutely|no problem|great|done|hmm+|well|so|first|hi|hello|thanks)(?: thing| question)?(?:[,!.]| [-–—]|$)/,
  /^(?:here(?:'s| is| are| you)|below is|based on|looking at|after (?:review|analy|look)|let(?: me|'s)|i(?:'\w+)? |we (?:need|should|have)|the (?:user|diff|patch)\b|this (?:diff|patch) (?:shows|is)|(?:happy|glad) to )/,
);

interface Stray {
  kind: StrayKind;
  index: number;
  text: string;
}

const ANYWHERE: [StrayKind, RegExp][] = [
  ['token', anyOf('', TEMPLATE_TOKEN)],
  ['placeholder', PLACEHOLDER],
  ['patch', PATCH],
  ['error', ERROR],
  ['remark', REMARK],
  // Any line may be an echo of the prompt, which `isContent` decides.
  ['echo', /^.+/gm],
];
export const STRAY_IN_SUBJECT: [StrayKind, RegExp][] = [
  ['refusal', REFUSAL],
  ['chatter', CHATTER],
  ['error', ERROR_AS_SUBJECT],
  ...ANYWHERE,
];

/** The first stray text in a subject or a body. */
export function findStrayText(text: string, part: 'subject' | 'body', input: ModelInput): Stray | undefined {
  if (!text) return undefined;
  const plain = text.replaceAll('’', "'");
  return (part === 'subject' ? STRAY_IN_SUBJECT : ANYWHERE)
    .flatMap(([kind, pattern]) => [...plain.matchAll(pattern)].map(({ 0: text, index }) => ({ kind, index, text })))
    .sort((a, b) => a.index - b.index)
    .find((stray) => !isContent(stray, input));
}

/**
 * A commit may well be about a token, a tag, an error or commit messages. Such text is not stray if the change has it
 * too.
 */
function isContent({ kind, text }: Stray, input: ModelInput): boolean {
  if (kind === 'echo') return !input.isLineOfPatch(text) && !input.echoesInstructions(text);
  if (kind === 'token' || kind === 'error') return input.mentions(text);
  if (kind === 'placeholder' || kind === 'patch') return /^[<[{(]/.test(text) && input.mentions(text);
  const topic = /commit message|subject line|conventional commit|imperative mood|present tense/i.exec(text)?.[0];
  return kind === 'remark' && topic !== undefined && input.mentions(topic);
}
