import stringWidth from 'string-width';

// biome-ignore lint/suspicious/noControlCharactersInRegex: colours and links take no room
const STYLE = /(\x1b\[[\d;]*m|\x1b\]8;;[^\x1b]*\x1b\\)/g;
/** Latin text and the symbols of the list, all one column wide. */
const NARROW = /^[ -~\u00ae-\u02ff·…–—›•←-⇿−∅⊂⊘─-▟○●◆◇◌◐⚑✓✗✘]*$/;

/** How many columns a terminal gives to one line of text. */
export function displayWidth(text: string): number {
  const plain = text.replace(STYLE, '');
  // Loading Unicode's tables takes a third as long as starting Node, and most text does not need them.
  return NARROW.test(plain) ? plain.length : stringWidth(plain);
}

/** Cuts a line to `width` columns, ending in an ellipsis. Every escape sequence stays, so no style is left open. */
export function truncate(text: string, width: number): string {
  if (displayWidth(text) <= width) return text;
  let room = width - 1;
  const cut = (run: string): string => {
    let kept = '';
    for (const character of room < 0 ? [] : charactersOf(run)) {
      room -= displayWidth(character);
      if (room < 0) return `${kept}…`;
      kept += character;
    }
    return kept;
  };
  return text
    .split(STYLE)
    .map((part, index) => (index % 2 === 1 ? part : cut(part)))
    .join('');
}

/** Cuts or pads a line to exactly `width` columns. */
export function fit(text: string, width: number): string {
  const cut = truncate(text, width);
  return cut + ' '.repeat(Math.max(0, width - displayWidth(cut)));
}

/** Splits text into graphemes: what a reader would call its characters. */
export function charactersOf(text: string): string[] {
  return NARROW.test(text) ? [...text] : Array.from(new Intl.Segmenter().segment(text), ({ segment }) => segment);
}
