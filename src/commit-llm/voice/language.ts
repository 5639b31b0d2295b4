const SCRIPTS: [language: string, letters: RegExp][] = [
  ['Japanese', /[\p{sc=Hiragana}\p{sc=Katakana}]/u],
  ['Korean', /\p{sc=Hangul}/u],
  ['Chinese', /\p{sc=Han}/u],
  ['Ukrainian', /[іїєґ]/i],
  ['Russian', /\p{sc=Cyrillic}/u],
  ['Greek', /\p{sc=Greek}{3}/u],
  ['Arabic', /\p{sc=Arabic}/u],
  ['Hebrew', /\p{sc=Hebrew}/u],
  ['Thai', /\p{sc=Thai}/u],
];

const COMMON_WORDS = {
  English: 'the to for of and with from when add added fix fixed update remove use not on is',
  German: 'der die das und für mit von nicht im bei auf hinzugefügt hinzufügen behoben entfernt fehler aktualisiert',
  French: 'le les des du et pour dans avec une ajout ajoute ajouter corrige mise à jour suppression supprime',
  Spanish: 'el los las del y con una añade añadir agrega agregar corregir actualiza actualizar elimina se',
  Portuguese: 'o os da dos das com uma não em ao adiciona adicionar correção ajuste atualiza atualizar',
  Italian: 'il gli della di per che nel aggiungi aggiunto aggiunta corretto aggiorna rimosso',
};

/** The language that most of the texts are in. Undefined if they do not show it. */
export function languageOf(texts: readonly string[]): string | undefined {
  const foreign = texts.filter((text) => /[^\p{ASCII}]/u.test(text));
  // Two languages share a script with another, and show their own letters in only some lines.
  const least = (language: string): number => texts.length * (/Japanese|Ukrainian/.test(language) ? 0.3 : 0.5);
  const script = SCRIPTS.find(([name, letters]) => foreign.filter((text) => letters.test(text)).length > least(name));
  if (script) return script[0];
  const words = texts.join(' ').toLowerCase().split(/\s+/);
  const [best] = Object.entries(COMMON_WORDS)
    .map(([language, common]) => ({ language, known: new Set(common.split(' ')) }))
    .map(({ language, known }) => ({ language, hits: words.filter((word) => known.has(word)).length }))
    .sort((a, b) => b.hits - a.hits);
  return best && best.hits >= Math.max(2, texts.length / 3) ? best.language : undefined;
}
