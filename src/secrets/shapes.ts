// Secrets that their own shape gives away, wherever they stand.
import { looksRandom } from './literals.ts';
import type { Mention } from './mentions.ts';
import { endOf, type Range, type Text } from './text.ts';

/** Tokens that their issuers give a shape of their own. */
const TOKEN = new RegExp(
  `(?<![A-Za-z0-9])(?:${[
    String.raw`gh[pousr]_[A-Za-z0-9]{30,}|github_pat_\w{40,}|gl(?:pat|dt|rt|ptt|cbt|oas)-[\w.-]{20,}`,
    String.raw`sk-(?=[\w-]{0,80}[A-Z0-9]{2})[\w-]{20,}|[sr]k_(?:live|test)_\w{16,}|whsec_\w{24,}`,
    String.raw`(?:AKIA|ASIA|ABIA|ACCA)[A-Z0-9]{16}|AIza[\w-]{35}|ya29\.[\w.-]{30,}|GOCSPX-[\w-]{24,}`,
    String.raw`(?:xox[abeoprs]|xapp)-\d[\w-]{10,}|SG\.[\w-]{16,80}\.[\w-]{30,}|\d{8,10}:AA[\w-]{33}`,
    String.raw`(?:npm|hf|gsk|r8|sbp|lin_api|ntn|dop_v1|doo_v1|shp(?:at|ca|pa|ss)|glsa|figd|rubygems)_(?=\w{0,40}[A-Z0-9]{2})\w{30,}`,
    String.raw`(?:pypi-AgE|ops_eyJ|glc_eyJ|sntrys_|dckr_pat_|hv[sb]\.|xai-|pplx-|tskey-|PMAK-|dp\.(?:pt|st)\.|ATATT3)[\w=+/.-]{24,}`,
    'AGE-SECRET-KEY-1[A-Z0-9]{50,}|dapi[a-f0-9]{32}',
    String.raw`(?<![_-])eyJ[\w-]{10,}\.eyJ[\w-]{10,}\.[\w-]{10,}`,
  ].join('|')})`,
  'g',
);
const DUMMY_TOKEN = /(.)\1{11}|EXAMPLE$|your/i;

const KEY_MARKER = /-----(BEGIN|END) [A-Z0-9 ]{0,30}PRIVATE KEY(?: BLOCK)?-----/g;
const LONGEST_KEY = 14_000;
/** A line of a key that has lost its markers. */
const KEY_LINE =
  /^[ \t]*["']?(?=.{0,63}[a-z])(?=.{0,63}[A-Z])([A-Za-z0-9+/]{64}|[A-Za-z0-9+/]{70})(?:\\n)?["']?[ ,+]*$/;
/** A hash after an @ pins a version. */
const WORD = /(?<![\w@+/.-])[A-Za-z0-9][\w+/.-]{7,}/g;

function rangesOf(matches: Iterable<RegExpExecArray>, offset = 0): Range[] {
  return [...matches].map(({ 0: found, index }) => [offset + index, offset + index + found.length]);
}

export function issuedTokens(text: string): Range[] {
  return rangesOf([...text.matchAll(TOKEN)].filter(([token]) => !DUMMY_TOKEN.test(token)));
}

export function privateKeys({ all, lines }: Text): Range[] {
  const markers = [...all.matchAll(KEY_MARKER)];
  const bodies = markers.flatMap(({ 0: marker, 1: side, index }, number) => {
    if (side === 'END') {
      const from = Math.max(0, index - 600);
      const tail = /(?<=^|\n)(?:[ \t]*[A-Za-z0-9+/=]{4,76}\r?\n)+[ \t]*$/.exec(all.slice(from, index));
      return tail ? rangesOf(tail[0].matchAll(/\S+/g), from + tail.index) : [];
    }
    const start = index + marker.length;
    const body = all.slice(start, Math.min(markers[number + 1]?.index ?? all.length, start + LONGEST_KEY));
    // Code that only mentions a key's first line has no long run of base64 soon after it.
    if (!/[A-Za-z0-9+/]{40}/.test(body.slice(0, 300))) return [];
    return rangesOf(body.matchAll(/(?<!\\)[A-Za-z0-9+/]{4,}=*/g), start);
  });
  let isPublic = false;
  const strays = lines.flatMap(({ text, start }): Range[] => {
    if (text.includes('-----'))
      isPublic = /BEGIN [A-Z ]*(CERTIFICATE|PUBLIC KEY|SIGNATURE)[A-Z ]*-----[^-]*$/.test(text.slice(-200));
    const run = !isPublic && text.length >= 64 && text.length < 200 ? KEY_LINE.exec(text)?.[1] : undefined;
    return run ? [[start + text.indexOf(run), start + text.indexOf(run) + run.length]] : [];
  });
  return [...bodies, ...strays];
}

/** Random words soon after a name that has to do with secrets, in a syntax that no other finder knows. */
export function randomWordsAfter({ all, lines }: Text, { end, line, lineIndex }: Mention): Range[] {
  const next = lines[lineIndex + 1];
  const isContinued = next && next.text.length < 300 && /^\s*\S+$/.test(next.text) && endOf(line) - end < 6;
  const reach = isContinued ? endOf(next) : Math.min(endOf(line), end + 200);
  const stretch = all.slice(end, reach) + (/^[\w+/.-]*/.exec(all.slice(reach, reach + 300))?.[0] ?? '');
  return rangesOf(
    [...stretch.matchAll(WORD)].filter(([word]) => looksRandom(word) && !/a-z|0-9/.test(word)),
    end,
  );
}
