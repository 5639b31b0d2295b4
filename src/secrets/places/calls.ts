// The arguments of calls that log in, connect, authenticate or sign.
import { expressionsAt } from '../expressions.ts';
import { type Literal, partAfter } from '../literals.ts';
import { kindOfName, wordsOf } from '../names.ts';
import { ADDRESS_OR_ALGORITHM, secretIn } from '../placeholders.ts';
import { looksLikePassword } from '../randomness.ts';
import type { Range, Text } from '../text.ts';

/** Each entry matches the words of a function's name, and says which of its `count` arguments may be the secret. */
const SECRET_POSITIONS: [callee: RegExp, positions: (count: number) => number[]][] = [
  [/(^| )(jwt|jws|jose|jsonwebtoken) (sign|verify|encode|decode)$/, () => [1]],
  [
    /(^| )((create|add|register) (super ?)?user( with .*)?|users? (\w+ )?create( async)?)$|(^| )o? ?auth( \d)? (\w+ )?(handler|provider)$/,
    (count) => (count > 1 ? [count - 1] : []),
  ],
  [
    /(^| )(cookie parser|cookie store|(security|secret|signing|encoding|decoding) key( new| from \w+)?|from secret|(aes|des) new( cipher)?)$/,
    () => [0],
  ],
  [/hash hmac$/, () => [2]],
  [
    /(^| )(hmac( sha)?( \d+)?( new( from \w+)?| digest| hexdigest| key for)?|secret key spec|fernet|signer|(safe|timed) serializer|sign( with)?|signed string|create cipheriv)$/,
    () => [0, 1],
  ],
  [
    /(^| )(log ?(in|on)( as| user| async)?|sign ?in( with .*)?|auth|authenticat(e|ion|or)( user| async| as \w+)?|authentication token|basic|credentials?( (new|create)( \w+){0,3})?|(simple|ldap) bind( s)?|wi fi begin)$/,
    (count) => (count < 3 ? [count - 1] : [1, 2, count - 1]),
  ],
  [
    /(^| )(p?connect(ion)?( async)?|dial(er)?|(ftp|smtp|imap|ssh|sftp|ldap|mqtt) (client|session|open|new)|pdo|mysqli|sequelize|ftp( tls)?)$/,
    (count) => (count > 2 ? [2, 3] : []),
  ],
  [
    /(^| )(hashpw|checkpw|auth token|(bcrypt|scrypt|pbkdf \d|argon \d|(password|pwd) (hash(er)?|encoder|context))( \w+){0,3}|(hash|make) password)$/,
    () => [0],
  ],
  [
    /key ?store load$|certificate \d$|user (info|pass(word)?)$|(aes|des|crypto|cipher|openssl) (en|de)crypt$/,
    () => [1, 2],
  ],
  [/smtp start$/, () => [4]],
  [
    /(^| )(pw|pwd|password|passwd|credentials) (set|async|auth|login|grant)$|(with|and|by) password$/,
    (count) => [count - 1],
  ],
  // A client's arguments have no fixed order, so only a last argument that looks like a password counts.
  [/(^| )(client|sdk|api)( new)?$/, () => []],
];
/** A quick test that spares most lines and calls a closer look. */
const CALLEE_HINT =
  /sign|log_?[io]n|cert|pbkdf|client|sdk|api|smtp|dial|session|serializer|user|cookie|aes|auth|cred|connect|bind|hmac|jw[ts]|jose|pass|pw|secret|token|key|crypt|argon|fernet|pdo|mysqli|sequelize|ftp|wifi|btoa|buffer\.from|64/i;
/** A name up to the bracket that opens its arguments, or that opens a list which is assigned to the name. */
const CALL = /(?<![\w$.:>-])[\w$.:>-]{2,200}(?:["']? ?(?:=>?|:) ?(?=[([]))?[([]|(?<=\))\.\w{2,80}\(/g;
const CALLBACK = /^(done|cb|callback|next)$|^(async )?(function\b|\(.*?\) =>|\w+ =>)/;
const ASSIGNED_LIST = /[=:>] ?[([]$/;
const NAME_OF_LOGIN_PAIR = /(^| )(auth|credentials)$/;
const METHOD_NAME = /\w*(?=\($)/;
const SETTER = /^(set|with|use|check|verify|change|update|reset|enter)|^_?(pass(word)?|secret|api_?key|bearer_?auth)$/i;
const COMPARISON = /(pass(word|wd)?|secret|api key) (equals|eq|eql)( ignore case)?$/;
const BASE64_ENCODER = /(btoa|64 ?encode|encode 64|buffer from)$/;
const LOGIN = /(log ?(in|on)|sign( ?in)?|authenticate)( \w+)?$/;
const LIST_OR_TABLE = /^[[{](?!\])/;
const KEYWORD_ARGUMENT = /^\w+ ?(=|: )/;
const USER_AND_PASSWORD = /^[\w.@-]+:\S+$/;
const WORD_FOR_SECRET = /pass|pwd|secret/i;

interface Argument {
  code: string;
  /** The string that the argument evaluates to. */
  literal: Literal | undefined;
}

export function callArguments(text: Text): Range[] {
  const ranges: Range[] = [];
  for (const line of text.lines) {
    if (!CALLEE_HINT.test(line.text)) continue;
    for (const { 0: call, index } of line.text.matchAll(CALL)) {
      if (CALLEE_HINT.test(call)) ranges.push(...secretArguments(text, call, line.start + index + call.length));
    }
  }
  return ranges;
}

function secretArguments(text: Text, call: string, start: number): Range[] {
  const callee = wordsOf(call);
  // `auth = ("user", "…")` counts as a call.
  const isCall = ASSIGNED_LIST.test(call) ? NAME_OF_LOGIN_PAIR.test(callee) : !call.endsWith('[');
  if (!isCall) return [];
  if (BASE64_ENCODER.test(callee)) return encodedPassword(text, start);
  const positionsOf = SECRET_POSITIONS.find(([pattern]) => pattern.test(callee))?.[1];
  const method = METHOD_NAME.exec(call)?.[0] ?? '';
  const isSetter = kindOfName(method) === 'secret' && SETTER.test(method);
  if (!positionsOf && !isSetter && !COMPARISON.test(callee)) return [];

  const given = argumentsAt(text, start);
  // If the call gets its secret from a variable, its string arguments are not secrets.
  if (given.some(isSecretVariable)) return [];
  const positional = given.filter(isPositional);
  const count = positional.filter(({ code }, index) => index === 0 || !CALLBACK.test(code)).length;
  // The only argument of a login is more often a user or a provider than a password.
  const isDoubtful = positional.length === 1 && !isSetter && LOGIN.test(callee);
  const secretPositions = isDoubtful ? [] : (positionsOf?.(count) ?? [count - 1]);
  return positional.flatMap(({ literal }, index) => {
    if (!literal || ADDRESS_OR_ALGORITHM.test(literal.value)) return [];
    const mayBeSecret = index === positional.length - 1 && (index > 0 || isDoubtful);
    const looksSecret = mayBeSecret && looksLikePassword(literal.value) && !/[:/]/.test(literal.value);
    return secretPositions.includes(index) || looksSecret ? secretIn(text, literal) : [];
  });
}

/** `btoa("user:…")` */
function encodedPassword(text: Text, start: number): Range[] {
  const literal = argumentsAt(text, start).find(isPositional)?.literal;
  return USER_AND_PASSWORD.test(literal?.value ?? '') ? secretIn(text, partAfter(literal, /:/)) : [];
}

function argumentsAt(text: Text, start: number): Argument[] {
  return expressionsAt(text, start).map(({ code, operands }) => ({
    code,
    literal: LIST_OR_TABLE.test(code) ? undefined : operands.findLast(({ isEntry }) => !isEntry),
  }));
}

const isPositional = ({ code }: Argument): boolean => !KEYWORD_ARGUMENT.test(code);
const isSecretVariable = ({ code, literal }: Argument): boolean =>
  !literal && WORD_FOR_SECRET.test(code) && !code.startsWith('{');
