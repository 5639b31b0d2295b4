import { readFileSync } from 'node:fs';

/** Each form gets a directory of its own, as names recur. */
export const readForms = (file) =>
  readFileSync(new URL(file, import.meta.url), 'utf8')
    .split(/^=== /m)
    .slice(1)
    .map((entry, index) => {
      const [name, text] = entry.split(/\n(.*)/s);
      // A file named secret.yaml would be withheld whole, and so prove nothing about masking.
      return { name, text, path: `${index}/${name.replace(/^secret\./, 'manifest.')}` };
    });

/** The file's text. The `old` one differs in its secrets alone. */
export const fileOf = ({ text }, old = false) =>
  text.replace(/«(.*?)»/g, (_, secret) => (old ? secret.replace(/[\p{L}\d](?=[^\p{L}\d]*$)/u, 'Q') : secret));

/** Whether five characters in a row of one of the form's secrets are in `sent`, other than those of the form's own words. */
export function leaks({ text }, sent) {
  const rest = text.replace(/«.*?»/g, '\0');
  const pieces = [...text.matchAll(/«(.*?)»/g)].flatMap(([, secret]) => [...secret.matchAll(/(?=(.{5}))/g)]);
  return pieces.some(([, piece]) => sent.includes(piece) && !rest.includes(piece));
}
