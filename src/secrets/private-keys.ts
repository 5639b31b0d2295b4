// The base64 of private keys in PEM form, even where a hunk shows only a part of a key.
import { type Line, type Range, rangesOf, type Text } from './text.ts';

const KEY_MARKER = /-----(BEGIN|END) [A-Z0-9 ]{0,30}PRIVATE KEY(?: BLOCK)?-----/g;
const PUBLIC_BLOCK_START = /BEGIN [A-Z ]*(CERTIFICATE|PUBLIC KEY|SIGNATURE)[A-Z ]*-----[^-]*$/;
const LONGEST_KEY = 14_000;
const LONG_BASE64 = /[A-Za-z0-9+/]{40}/;
/** Does not start at the `n` of a line break that is written as `\n`. */
const BASE64 = /(?<!\\)[A-Za-z0-9+/]{4,}=*/g;
const LAST_BASE64_LINES = /(?<=^|\n)(?:[ \t]*[A-Za-z0-9+/=]{4,76}\r?\n)+[ \t]*$/;
/** A full line of a key: 64 characters as OpenSSL writes them, or 70 as OpenSSH does. */
const KEY_LINE =
  /^[ \t]*["']?(?=.{0,63}[a-z])(?=.{0,63}[A-Z])([A-Za-z0-9+/]{64}|[A-Za-z0-9+/]{70})(?:\\n)?["']?[ ,+]*$/;

export function privateKeys({ all, lines }: Text): Range[] {
  const markers = [...all.matchAll(KEY_MARKER)];
  const besideMarkers = markers.flatMap(({ 0: marker, 1: side, index }, number) =>
    side === 'END'
      ? keyBefore(all, index)
      : keyBetween(all, index + marker.length, markers[number + 1]?.index ?? all.length),
  );
  return [...besideMarkers, ...keyLines(lines)];
}

function keyBefore(all: string, end: number): Range[] {
  const from = Math.max(0, end - 600);
  const tail = LAST_BASE64_LINES.exec(all.slice(from, end));
  return tail ? rangesOf(tail[0].matchAll(/\S+/g), from + tail.index) : [];
}

function keyBetween(all: string, start: number, end: number): Range[] {
  const body = all.slice(start, Math.min(end, start + LONGEST_KEY));
  // Code that only mentions a BEGIN marker has no long run of base64 soon after the marker.
  return LONG_BASE64.test(body.slice(0, 300)) ? rangesOf(body.matchAll(BASE64), start) : [];
}

/** The lines that look like those of a key, with or without a marker nearby, except in a block that is public. */
function keyLines(lines: readonly Line[]): Range[] {
  let isPublic = false;
  return lines.flatMap(({ text, start }): Range[] => {
    if (text.includes('-----')) isPublic = PUBLIC_BLOCK_START.test(text.slice(-200));
    if (isPublic || text.length < 64 || text.length >= 200) return [];
    const base64 = KEY_LINE.exec(text)?.[1];
    if (!base64) return [];
    const from = start + text.indexOf(base64);
    return [[from, from + base64.length]];
  });
}
