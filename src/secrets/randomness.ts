// Judges a value by its characters alone, where its place does not prove that it is a secret.
import { partsOfName } from './names.ts';

const ONE_WORD = /^\S{6,200}$/;
const THREE_LETTERS = /\p{L}{3}/u;
/** `uint32`, `HTTP_2_PORT`, `app.db2.host`, `std::u8` and any URL. */
const NAME_WITH_DIGITS =
  /^[a-z]+(8|16|32|64|128|256|512)$|^[A-Z\d]+(_[A-Z\d]+)+$|^[a-z\d]+([_./:][a-z][a-z\d]*){2,}$|::|:\/\//;
const DOTTED_NAME = /^[A-Za-z]+(\.[a-z_]+)+$/;

/** Whether a value is one word with letters and a digit, as in `hunter2`, and is not the name of something. */
export function looksLikePassword(value: string): boolean {
  return ONE_WORD.test(value) && /\d/.test(value) && THREE_LETTERS.test(value) && !NAME_WITH_DIGITS.test(value);
}

/** A name is made of words, but a random string changes between digits and the two cases every few characters. */
export function looksRandom(word: string): boolean {
  const parts = partsOfName(word);
  const numbers = parts.filter((part) => /\d/.test(part)).length;
  const isMixed = parts.length - numbers >= 3 && (numbers >= 2 || word.length >= 24);
  const changesOften = numbers >= 5 || parts.length * 3 > parts.join('').length;
  return isMixed && changesOften && !DOTTED_NAME.test(word);
}
