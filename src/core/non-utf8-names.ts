// To git, a file's name is bytes in any encoding. This program keeps a name as a string, in which each byte that is not
// part of valid UTF-8 becomes a lone surrogate from U+DC80 up, so that the same bytes can be given back.
import { isUtf8 } from 'node:buffer';

const ESCAPE_BASE = 0xdc00;
const ESCAPED_BYTE = /([\udc80-\udcff])/u;

export function decodeBytes(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  let text = '';
  for (let start = 0; start < bytes.length; ) {
    const length = [1, 2, 3, 4].find((each) => isUtf8(bytes.subarray(start, start + each)));
    text += length
      ? bytes.toString('utf8', start, start + length)
      : String.fromCharCode(ESCAPE_BASE + bytes.readUInt8(start));
    start += length ?? 1;
  }
  return text;
}

/** The reverse of `decodeBytes`, for a child's input or a path given to `node:fs`. Ordinary text stays a string. */
export function encodeBytes(text: string): string | Buffer {
  if (!ESCAPED_BYTE.test(text)) return text;
  const parts = text.split(ESCAPED_BYTE);
  return Buffer.concat(
    parts.map((part, index) => (index % 2 === 0 ? Buffer.from(part) : Buffer.of(part.charCodeAt(0) - ESCAPE_BASE))),
  );
}
