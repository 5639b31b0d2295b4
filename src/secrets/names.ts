// Whether the name of a variable, a key or an option says that its value is a secret.

/** The value of a `secret` name is a secret. The value of a `related` name, such as `MAPS_KEY`, may be a secret. */
type NameKind = 'secret' | 'related' | 'ordinary';

/** Matches every name that is not ordinary, so a line that does not match needs no closer look. */
export const NAME_HINT =
  /pass|pw|psk|secret|token|key|auth|cred|salt|pepper|cookie|bearer|sess|kennwort|mnemonic|_pat\b/i;

const KEY_KINDS =
  'api|access|secret|private|priv|sign(?:ing)?|encrypt(?:ion)?|decryption|crypto|cipher|aes|hmac|jwt|account|master|' +
  'licen[cs]e|app|application|client|consumer|auth|(?:pre)?shared|subscription|service|admin|deploy|ssh|webhook|role';
const SECRET_ENDING = new RegExp(
  `(?:${[
    'pass ?(?:word|wd|phrase|code|wort)|kennwort|secret|token|credential|mnemonic|secret or (?:private )?key',
    '(?:^| )(?:pass|pwd?|pswd|psk|creds|salt|pepper|auth|authorization|bearer)',
    '(?<!by|com|sur|tres|over|under|sub|low|high|band|pre|ask|multi|render)pass|pwd|(?:db|user|admin|root|bind)pw|masterauth',
    `(?:^| )(?:${KEY_KINDS}) ?key|(?:api|secret|access)key|sess(?:ion)? ?id`,
  ].join('|')})s?$`,
);
/** Last words that only say whose the secret is or how it is encoded, as in `password prod` and `token hex`. */
const QUALIFIERS =
  /( (\d+|v|prod(uction)?|dev(elopment)?|test|stag(e|ing)|live|local|old|new|default|admin|root|value|str(ing)?|text|plain|raw|base|b|hex|data|bytes|pem|confirm(ation)?|for \w+))+$/;
/** `PASSWORD_DB` holds a password. */
const SECRET_BEGINNING = /^(PASS(WORD|WD)?|SECRET(_KEY)?|API_?KEY)_[A-Z\d]+$/;
/** `PASSWORD_FILE` holds a fact about a password. */
const ATTRIBUTE_ENDING =
  /_(FILE|PATH|DIR|UR[IL]|NAME|ID|TYPE|FIELD|HEADER|PARAM|ENV|VAR|LEN\w*|SIZE|REGEX\w*|PATTERN|PREFIX|PROMPT|LABEL|MODE|CHARS|RESET|\w+ED)$/;
/** The tokens of parsers and language models, and other things that only share a word with a secret. */
const OTHER_MEANING =
  /(^| )((max|min|num|next|prev|last|first|start|end|stop|eos|bos|pad|unk|sep|cls|mask|special|input|output|page|design|cancell?ation) tokens?|(render|first|second|compiler|multi) pass|(has|is|use|no|show|hide|allow|require|forgot|invalid|missing) .+)$|^tokens$/;
const WORKING_DIRECTORY_VARIABLE = /^(OLD)?PWD$/;
const RELATED_WORD =
  /(^| )(pass(word|wd|phrase)|secret|token|credential|auth(orization)?)s?( |$)|(?<!public|cache|primary|foreign|idempotency|sort|partition|gpg) key( |$)/;

/** The words and numbers that a name in any style is made of: `dbURL2` gives `db`, `URL` and `2`. */
export function partsOfName(name: string): string[] {
  return name.match(/[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+/g) ?? [];
}

/** `dbPassword2` and `DB_PASSWORD_2` are both `db password 2`. */
export function wordsOf(name: string): string {
  return partsOfName(name).join(' ').toLowerCase();
}

/** Whether every entry of a table with this name is a secret, whatever its key. */
export function namesSeveralSecrets(name: string): boolean {
  return /(password|secret|token|key)s$/i.test(name);
}

export function kindOfName(name: string): NameKind {
  if (!NAME_HINT.test(name) || WORKING_DIRECTORY_VARIABLE.test(name)) return 'ordinary';
  const words = wordsOf(name.slice(-80));
  if (SECRET_ENDING.test(words.replace(QUALIFIERS, '')) && !OTHER_MEANING.test(words)) return 'secret';
  if (name.endsWith('_PAT') || (SECRET_BEGINNING.test(name) && !ATTRIBUTE_ENDING.test(name))) return 'secret';
  return RELATED_WORD.test(words) ? 'related' : 'ordinary';
}
