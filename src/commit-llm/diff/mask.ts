export const MASK = '[masked]';

/** Tokens that their issuers give a shape of their own. */
const TOKEN = new RegExp(
  `(?<![A-Za-z0-9])(?:${[
    String.raw`gh[pousr]_[A-Za-z0-9]{30,}|github_pat_\w{40,}|gl(?:pat|dt|rt|ptt|cbt|oas)-[\w.-]{20,}`,
    String.raw`sk-(?=[\w-]{0,80}[A-Z0-9]{2})[\w-]{20,}|[sr]k_(?:live|test)_\w{16,}|whsec_\w{24,}`,
    String.raw`(?:AKIA|ASIA|ABIA|ACCA)[A-Z0-9]{16}|AIza[\w-]{35}|ya29\.[\w.-]{30,}|GOCSPX-[\w-]{24,}`,
    String.raw`(?:xox[abeoprs]|xapp)-\d[\w-]{10,}|SG\.[\w-]{16,}\.[\w-]{30,}|\d{8,10}:AA[\w-]{33}`,
    String.raw`(?:npm|hf|gsk|r8|sbp|lin_api|ntn|dop_v1|doo_v1|shp(?:at|ca|pa|ss)|glsa|figd|rubygems)_(?=\w{0,40}[A-Z0-9]{2})\w{30,}`,
    String.raw`(?:pypi-AgE|ops_eyJ|glc_eyJ|sntrys_|dckr_pat_|hv[sb]\.|xai-|pplx-|tskey-|PMAK-|dp\.(?:pt|st)\.|ATATT3)[\w=+/.-]{24,}`,
    'AGE-SECRET-KEY-1[A-Z0-9]{50,}|dapi[a-f0-9]{32}',
    String.raw`eyJ[\w-]{10,}\.eyJ[\w-]{10,}\.[\w-]{10,}`,
  ].join('|')})`,
  'g',
);

const VARIABLE = '(?:PASS(?:WORD|WD|PHRASE)|_PASS|SECRET(?:_KEY)?)';
const LITERAL = String.raw`(?![$%{<]|[A-Z_]+["'])[^\s"']{4,}`;

/** Secrets that are known by what stands before them, which is the first group and stays. */
const AFTER_LEAD = [
  /(:\/\/[^\s/:@'"]{0,200}:)(?![$%{<*]|\d+\/)[^\s'"]{1,500}(?=@[\w[])/g,
  /(https?:\/\/)[\w-]{20,500}(?=@)/g,
  /(hooks\.slack\.com\/\w+\/|discord(?:app)?\.com\/api\/webhooks\/)[\w/-]{20,}/g,
  /(\b(?:Bearer|Basic) )(?=[\w.~+/-]{0,200}(?:\d|[A-Z][a-z]?[A-Z]|=))[\w.~+/-]{16,}=*/g,
  /([?&](?:sig|signature|x-amz-signature|key|access_token)=)[\w%.~+/-]{16,}/gi,
  /(<(?:password|secret|token|api-?key)>)(?![$@{])[^<\s]{4,}(?=<\/)/gi,
  /((?:IDENTIFIED BY|WITH(?: ENCRYPTED)? PASSWORD) ')[^'\n]+/gi,
  /((?:curl|wget)\b[^\n]{0,200}? (?:-u|--user) ['"]?[^\s:]{1,100}:)(?![$%{<])[^\s'"]+/g,
  /(--(?:password|token|api-key|secret) )(?=\S{0,50}\d)(?![$%{<-])[^\s'"]{6,}/g,
  /(\bmysql\w* [^\n]{0,200}?(?<= )-p['"]?)(?![$%{<])[^\s'"]{4,}/g,
  // A default, a constant's definition, a setter, and the `value` of a `name` in YAML.
  new RegExp(
    String.raw`((?:${VARIABLE}(?:["'], ?|["']?[\])]? (?:\|\||\?\?|or) | )|set_?[Pp]assword\()["'])${LITERAL}`,
    'g',
  ),
  new RegExp(String.raw`(${VARIABLE}:-)[^\s"'$}]{4,}`, 'g'),
  new RegExp(String.raw`(value: ["']?)(?<=${VARIABLE}["']?\r?\n(?:- +value: .*\n)?[-+ ]+value: ["']?)${LITERAL}`, 'g'),
  // As a shell or an env file has it, where the value is never code.
  new RegExp(String.raw`^([-+ ]?(?:export )?[A-Z_]{0,60}${VARIABLE}=)(?![$%{<"'\x60])\S{4,}$`, 'gm'),
];

const SECRET_WORD =
  '(pass(?:word|wd|phrase)|(?<![a-z])pass|pwd|secret|token|credentials?|(?<![a-z])auth|(?:api|access|private|secret|signing|encryption|account|master|license|app|client|auth)[_.-]?key(?:[_-](?:base|data))?)';
/** A name that ends in such a word, perhaps a type, an assignment, and a value with or without quotes. */
const ASSIGNED = new RegExp(
  String.raw`(${SECRET_WORD}\d?\\?["']?\]?(?:\[\d*\]|:? ?&?(?:str|string)\??)?[ \t]{0,40}(?:[:?]=|=>|<-|={1,3}|:)[ \t]{0,40}(?:[br]?""(?=")|[br](?=["']))?)(?:(\\?["'\x60])(?!\3)([^\n]{1,4000}?)\3|([^\s"'\x60,;]{1,4000}))`,
  'gi',
);
const REFERENCE = /^(\$[\w(]\w*$|\$\(|%[s(]|\.{0,2}\/|https?:)|^[%{<[].*[%}>\]]$|\$\{|\{\{|^(.)\2*$/;
const NOT_A_VALUE = /^(null|nil|none|true|false|undefined|str|string|required|optional|password|bool(ean)?|bytes)$/i;

/** What follows the name of a secret, whatever the syntax: the rest of its line, and values on lines of their own. */
const NEAR_NAME = new RegExp(
  String.raw`((?:${SECRET_WORD}|authorization|requirepass|(?<!public|cache|primary|idempotency)[_-]key)\w{0,40})(.{0,200}\S*(?:\r?\n[-+ ]*(?:value: )?\S+(?=\r?$)){0,2})`,
  'gim',
);
/** A hash after an @ pins a version. */
const WORD = /(?<![\w@])[A-Za-z0-9][\w+/.-]{7,}/g;

const PRIVATE_KEY_START = /-----BEGIN [A-Z0-9 ]*PRIVATE KEY(?: BLOCK)?-----/;
const PRIVATE_KEY = new RegExp(String.raw`(${PRIVATE_KEY_START.source})([\s\S]*?)(?=-----(?:END|BEGIN)|\n@@|$)`, 'g');
/** A hunk may begin inside a key, out of sight of its first line. */
const KEY_LINE =
  /^([-+ ]?[ \t]*["']?)(?=.{0,63}[a-z])(?=.{0,63}[A-Z])(?:[A-Za-z0-9+/]{64}|[A-Za-z0-9+/]{70})(?=(?:\\n)?["']?[ ,+]*\r?$)/gm;

const KEY_TAIL =
  /^([-+ ][ \t]*)[A-Za-z0-9+/]{4,76}={0,2}(?=(?:\n[-+ ][ \t]*[A-Za-z0-9+/=]{4,76}){0,6}\n[-+ ][ \t]*-----END [A-Z0-9 ]*PRIVATE KEY)/gm;

/** Replaces tokens, keys, passwords and URL credentials. Lines stay lines, and a diff's signs stay in place. */
export function maskSecrets(text: string): string {
  const withoutKeys = text
    .replace(PRIVATE_KEY, (_all, start: string, body: string) => start + maskKeyBody(body))
    .replace(KEY_TAIL, `$1${MASK}`)
    .replace(KEY_LINE, `$1${MASK}`);
  return AFTER_LEAD.reduce((masked, pattern) => masked.replace(pattern, `$1${MASK}`), maskTokens(withoutKeys))
    .replace(ASSIGNED, (all, lead: string, word: string, quote = '', quoted?: string, bare?: string) =>
      isSecretValue(word, lead, quoted, bare) ? `${lead}${quote}${MASK}${quote}` : all,
    )
    .replace(NEAR_NAME, (_all, name: string, _word, rest: string) => name + maskRandomWords(rest));
}

/** Only what is a secret by its shape alone, for text such as a path, in which a name says nothing. */
export function maskTokens(text: string): string {
  return text.replace(TOKEN, MASK);
}

/** A name is made of words, but a random string changes between digits and the two cases every few characters. */
export function maskRandomWords(text: string): string {
  return text.replace(WORD, (word) => {
    const runs = word.match(/[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+/g) ?? [];
    const numbers = runs.filter((run) => /\d/.test(run)).length;
    const isMixed = runs.length - numbers >= 3 && (numbers >= 2 || word.length >= 24);
    return isMixed && (numbers >= 5 || runs.length * 3 > runs.join('').length) ? MASK : word;
  });
}

/** Code that only mentions a key's first line has no long runs of base64 after it, and stays readable. */
function maskKeyBody(body: string): string {
  if (!/[A-Za-z0-9+/]{40}/.test(body)) return body;
  return body.replace(/(\\[nr]|^[-+ ])|[A-Za-z0-9+/]{4,}=*/gm, (_run, separator?: string) => separator ?? MASK);
}

function isSecretValue(word: string, lead: string, quoted: string | undefined, bare = ''): boolean {
  const value = quoted ?? bare;
  if (value.length < 4 || REFERENCE.test(value) || NOT_A_VALUE.test(value)) return false;
  const isPassword = /^(pass.|pwd)/i.test(word);
  const looksRandom = value.length >= 8 && /\d/.test(value) && /[a-z]/i.test(value);
  if (quoted !== undefined) {
    if (/\s/.test(value)) return isPassword && (/phrase/i.test(word) || !/pass(word|wd)|^[\s+,]/i.test(value));
    const isChosen = /^(pass|secret)$/i.test(word) || (value.length >= 12 && /key/i.test(word));
    return isPassword || looksRandom || (isChosen && !/^[A-Z_]+$/.test(value));
  }
  // Without quotes it may be code: a call, a member, a type or a variable.
  if (/[([<]|^[$%{*&@!]|^[A-Za-z_]\w*(\??\.|::|->)[A-Za-z_]|[)}]$/.test(value)) return false;
  const isVariable = /^[A-Z_]+=$/.test(lead) || /^[A-Z_]+: $/.test(lead);
  return looksRandom || isVariable || (isPassword && !/pass|pwd|secret|^(value|input|await|new)$/i.test(value));
}
