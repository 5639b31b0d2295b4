import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';

const SEED = 'forms-1';
const rank = ({ name }) => createHash('sha256').update(`${SEED} ${name}`).digest('hex');

const all = readFileSync(new URL('forms.txt', import.meta.url), 'utf8')
  .split(/^=== /m)
  .slice(1)
  .map((entry) => ({ name: entry.slice(0, entry.indexOf('\n')), text: entry.slice(entry.indexOf('\n') + 1) }))
  .sort((a, b) => (rank(a) < rank(b) ? -1 : 1));

/** The first third, in the order of a seeded hash of the names, was set aside while the masking was written. */
export const forms = all.map((form, index) => ({ ...form, setAside: index < all.length / 3 }));

/** The file's text. The `old` one differs in its secrets alone. */
export const fileOf = ({ text }, old = false) =>
  text.replace(/«(.*?)»/g, (_, secret) => (old ? secret.replace(/[a-z\d](?=[^a-z\d]*$)/i, 'Q') : secret));

/** Whether five characters in a row of one of the form's secrets are in `sent`, other than those of the form's own words. */
export function leaks({ text }, sent) {
  const rest = text.replace(/«.*?»/g, '\0');
  const pieces = [...text.matchAll(/«(.*?)»/g)].flatMap(([, secret]) => [...secret.matchAll(/(?=(.{5}))/g)]);
  return pieces.some(([, piece]) => sent.includes(piece) && !rest.includes(piece));
}
