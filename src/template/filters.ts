import { posix } from 'node:path';

export const sanitize = (text: string): string => text.replace(/[/\\]/g, '-');

/**
 * Each filter gives the same result as Worktrunk's filter of that name, so that both tools find the same port and
 * database.
 */
export function loadFilters(): Record<string, (text: string) => string | number> {
  // An import would make the compiler check the package's own source, which has no declarations.
  const sipHash: { hash_hex(key: number[], message: Uint8Array): string } = require('siphash/lib/siphash13.js');
  const hashOf = (text: string): bigint =>
    BigInt(`0x${sipHash.hash_hex([0, 0, 0, 0], Buffer.concat([Buffer.from(text), Buffer.of(0xff)]))}`);
  const hash = (text: string): string =>
    [...(hashOf(text) % 36n ** 3n).toString(36).padStart(3, '0')].reverse().join('');
  const withHash = (stem: string, separator: string, original: string): string =>
    `${stem}${stem.endsWith(separator) ? '' : separator}${hash(original)}`;
  return {
    sanitize,
    hash,
    hash_port: (text) => 10_000 + Number(hashOf(text) % 10_000n),
    sanitize_db: (text) => {
      const stem = text.replace(/[^A-Za-z0-9]+/g, '_').replace(/^\d/, '_$&');
      return withHash(stem.toLowerCase().slice(0, 44), '_', text);
    },
    sanitize_hash: (text) => {
      // biome-ignore lint/suspicious/noControlCharactersInRegex: no file name may hold them
      const stem = text.replace(/[<>:"/\\|?*\x00-\x1f\x7f]/g, '-');
      return stem === text ? text : withHash(stem, '-', text);
    },
    dirname: (path) => (/^\/*$|^[^/]+\/*$/.test(path) ? '' : posix.dirname(path)),
    basename: (path) => posix.basename(path),
  };
}
