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
  French: 'le la les des du et pour dans avec une ajout ajoute ajouter corrige mise à jour suppression supprime',
  Spanish: 'el la los las del y con una para añade añadir agrega agregar corregir actualiza actualizar elimina se',
  Portuguese: 'o os da dos das com uma não em ao adiciona adicionar correção ajuste atualiza atualizar',
  Italian: 'il gli della di per che nel aggiungi aggiunto aggiunta corretto aggiorna rimosso',
};

const OTHER_NAMES = {
  English: 'en',
  German: 'de|deutsch',
  French: 'fr|français',
  Spanish: 'es|español',
  Portuguese: 'pt|português',
  Italian: 'it|italiano',
  Japanese: 'ja|日本語',
  Korean: 'ko|한국어',
  Chinese: 'zh|.*中文',
  Ukrainian: 'uk$|українська',
  Russian: 'ru|русский',
  Greek: 'el|ελληνικά',
  Arabic: 'ar|العربية',
  Hebrew: 'he|עברית',
  Thai: 'th|ไทย',
};

/** The language that most of the texts are in. Undefined if they do not show it. */
export function languageOf(texts: readonly string[]): string | undefined {
  const foreign = texts.filter((text) => /[^\p{ASCII}]/u.test(text));
  // Japanese and Ukrainian share most letters with Chinese and Russian. The letters that set them apart occur in only
  // some lines, so a smaller share of the texts is enough.
  const least = (language: string): number => texts.length * (/Japanese|Ukrainian/.test(language) ? 0.3 : 0.5);
  const script = SCRIPTS.find(([name, letters]) => foreign.filter((text) => letters.test(text)).length > least(name));
  if (script) return script[0];
  const [best] = countCommonWords(texts.join(' '));
  // One word is enough only for English, as the short words of other languages are also names in code.
  const fewest = Math.max(best?.language === 'English' ? 1 : 2, texts.length / 3);
  return best && best.hits >= fewest ? best.language : undefined;
}

/** False only if the text is clearly in another language. `language` is a name or a code, as in the setting. */
export function couldBeIn(language: string, text: string): boolean {
  const wanted = Object.entries(OTHER_NAMES).find(([name, others]) =>
    new RegExp(`${name}|^(${others})(?![a-z])`, 'i').test(language),
  )?.[0];
  const prose = text.replace(/`[^`]*`|"[^"]*"|“[^”]*”|\b\w+[./_][\w./]+/g, ' ');
  const [best, ...others] = countCommonWords(prose);
  if (!wanted) return !(best?.language === 'English' && best.hits >= 2);

  const latinWords = prose.match(/\p{sc=Latin}+/gu)?.length ?? 0;
  const otherLetters = prose.match(/[^\P{L}\p{sc=Latin}]/gu)?.length ?? 0;
  // Japanese may be all Han, and Ukrainian may lack its own letters.
  const relative = { Japanese: 'Chinese', Ukrainian: 'Russian' }[wanted];
  const scripts = SCRIPTS.filter(([name]) => name === wanted || name === relative);
  if (scripts.length > 0) return scripts.some(([, letters]) => letters.test(prose)) || latinWords + otherLetters < 2;
  if (otherLetters > latinWords * 3) return false;
  const ownHits = others.find((count) => count.language === wanted)?.hits;
  return ownHits === undefined || (best?.hits ?? 0) < ownHits + 2;
}

/** How many of each language's common words the text has, with the likeliest language first. */
function countCommonWords(text: string): { language: string; hits: number }[] {
  const words = text.toLowerCase().split(/\s+/);
  return Object.entries(COMMON_WORDS)
    .map(([language, common]) => ({ language, known: new Set(common.split(' ')) }))
    .map(({ language, known }) => ({ language, hits: words.filter((word) => known.has(word)).length }))
    .sort((a, b) => b.hits - a.hits);
}
