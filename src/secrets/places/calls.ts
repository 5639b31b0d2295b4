// The arguments of calls that log in, connect, authenticate or sign.
import { expressionsAt } from '../expressions.ts';
import { looksChosen, NOT_A_SECRET, partAfter, secretIn } from '../literals.ts';
import { kindOfName, wordsOf } from '../names.ts';
import type { Range, Text } from '../text.ts';

/** By the words of the function's name: the positions, among so many arguments, that may hold the secret. */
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
  // A client takes many things, so only a last argument that looks chosen counts.
  [/(^| )(client|sdk|api)( new)?$/, () => []],
];
const CALLEE_HINT =
  /sign|log_?[io]n|cert|pbkdf|client|sdk|api|smtp|dial|session|serializer|user|cookie|aes|auth|cred|connect|bind|hmac|jw[ts]|jose|pass|pw|secret|token|key|crypt|argon|fernet|pdo|mysqli|sequelize|ftp|wifi|btoa|buffer\.from|64/i;
const CALL = /(?<![\w$.:>-])[\w$.:>-]{2,200}(?:["']? ?(?:=>?|:) ?(?=[([]))?[([]|(?<=\))\.\w{2,80}\(/g;
const CALLBACK = /^(done|cb|callback|next)$|^(async )?(function\b|\(.*?\) =>|\w+ =>)/;

export function callArguments(text: Text): Range[] {
  const ranges: Range[] = [];
  for (const line of text.lines) {
    for (const { 0: call, index } of CALLEE_HINT.test(line.text) ? line.text.matchAll(CALL) : []) {
      if (CALLEE_HINT.test(call)) ranges.push(...secretArguments(text, call, line.start + index + call.length));
    }
  }
  return ranges;
}

function secretArguments(text: Text, call: string, start: number): Range[] {
  const isPair = /[=:>] ?[([]$/.test(call);
  const callee = wordsOf(call);
  if (isPair ? !/(^| )(auth|credentials)$/.test(callee) : call.endsWith('[')) return [];
  const positions = SECRET_POSITIONS.find(([pattern]) => pattern.test(callee))?.[1];
  const method = /\w*(?=\($)/.exec(call)?.[0] ?? '';
  const isSetter =
    kindOfName(method) === 'secret' &&
    /^(set|with|use|check|verify|change|update|reset|enter)|^_?(pass(word)?|secret|api_?key|bearer_?auth)$/i.test(
      method,
    );
  const isCompared = /(pass(word|wd)?|secret|api key) (equals|eq|eql)( ignore case)?$/.test(callee);
  const isEncoder = /(btoa|64 ?encode|encode 64|buffer from)$/.test(callee);
  if (!positions && !isSetter && !isCompared && !isEncoder) return [];

  const given = expressionsAt(text, start).map(({ code, operands }) => ({
    code,
    literal: /^[[{](?!\])/.test(code) ? undefined : operands.findLast(({ isEntry }) => !isEntry),
  }));
  const positional = given.filter(({ code }) => !/^\w+ ?(=|: )/.test(code));
  if (isEncoder)
    return /^[\w.@-]+:\S+$/.test(positional[0]?.literal?.value ?? '')
      ? secretIn(text, partAfter(positional[0]?.literal, /:/))
      : [];
  // The call gets its secret from a variable, so its literals are other things.
  if (given.some(({ code, literal }) => !literal && /pass|pwd|secret/i.test(code) && !code.startsWith('{'))) return [];
  const values = positional.filter(({ code }, index) => index === 0 || !CALLBACK.test(code));
  const chosen = positions?.(values.length) ?? [values.length - 1];
  return positional.flatMap(({ literal }, index) => {
    if (!literal || NOT_A_SECRET.test(literal.value)) return [];
    // One argument to a login is more often a user or a provider.
    const isDoubtful =
      positional.length === 1 && !isSetter && /(log ?(in|on)|sign( ?in)?|authenticate)( \w+)?$/.test(callee);
    const isSecret = chosen.includes(index) && !isDoubtful;
    const isLast = index === positional.length - 1 && index > 0 === positional.length > 1;
    return isSecret ||
      (isLast && looksChosen(literal.value) && !/[:/]/.test(literal.value) && (index > 0 || isDoubtful))
      ? secretIn(text, literal)
      : [];
  });
}
