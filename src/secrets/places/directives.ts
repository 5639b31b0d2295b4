// A value that follows its name with no operator between them.
import { expressionsAt } from '../expressions.ts';
import { bareAt, type Literal, literalAt, looksChosen, looksRandom, quotedAt } from '../literals.ts';
import type { Mention } from '../mentions.ts';
import { endOf, skip, type Text } from '../text.ts';

/** Words that come before the name in a directive: a keyword that defines or sets it. */
const DIRECTIVE =
  /^\s*(?:(?:ENV|setenv|SetEnv|setx?(?: -\w+)*|\w*_(?:param|header)|(?:\S+ ){1,4}(?:set|add))\s+(?:\S+:)?)?$/;
/** Up to a comment or a closing semicolon. A block and a PAM module are no values. */
const REST_OF_DIRECTIVE = /(?![{(]\s|.{0,80} pam_).{1,2000}?(?=;?[ \t]{0,80}(?: #|\r?$))/my;
const GAP = /[ \t]{1,80}(?:\\\r?\n\s{0,80})?/y;
/** The next word of a command line, also one that is written as a list. */
const NEXT_ARGUMENT = /,[ \t]{0,80}(?=["'])|,?\r?\n[ \t]{0,80}(?:- +|(?=["']))|[ \t]{1,80}(?:\\\r?\n\s{0,80})?/y;

/** The value of a directive or an option, which no operator announces. */
export function argumentOf(text: Text, mention: Mention): Literal | undefined {
  const { name, end, before, isQuoted, openQuote, inComment, line } = mention;
  const isOption = name.startsWith('-');
  const isPassword = /pass(word|phrase)$/i.test(name);
  const start = skip(isOption ? NEXT_ARGUMENT : GAP, text.all, end);
  if (/^\$\{$/.test(before)) return literalAt(text, skip(/\} {2,80}/y, text.all, end), /(?<= ).+/y);
  if (text.all[end] === '{' && text.syntax === 'code') return quotedAt(text, end + 1);
  if (start === end) return undefined;
  const isSentence = text.syntax === 'prose' || inComment || openQuote !== '';
  const quoted = text.all[start] === openQuote ? undefined : quotedAt(text, start);
  if (isOption) {
    const value = quoted ?? (isQuoted ? undefined : bareAt(text, start));
    // Where options are declared or explained, what follows one is its description.
    const isExplained = isQuoted
      ? /\s/.test(value?.value ?? '') || /\($|\(['"]-\w['"], $/.test(before)
      : !quoted && /^[\s#/*]*(-\w,? )?$/.test(before) && isSentence;
    return isExplained || /^-|^[A-Z_]+$/.test(value?.value ?? '') ? undefined : value;
  }
  if (isSentence) {
    const value = literalAt(text, skip(/(?:is|was|to) /y, text.all, start), /[^\s"'`]{0,200}[^\s"'`.,;:)]/y);
    if (!value || text.all[start] === openQuote) return undefined;
    const isKeyword = /^[A-Z_]+$/.test(name) && value.quote === "'";
    const isShown =
      value.quote !== '' && isPassword && !/^[:@]|[_.(=]/.test(value.value.replace(/.*\d.*/, '')) && !openQuote;
    return isKeyword || isShown || (isPassword ? looksChosen(value.value) : looksRandom(value.value))
      ? value
      : undefined;
  }
  // A call without brackets, as in `ldap.auth "user", "…"`, gives the secret last.
  if (quoted)
    return isQuoted && text.syntax === 'code'
      ? undefined
      : expressionsAt(text, start)
          .map(({ operands }) => operands[0])
          .findLast((operand) => operand && !operand.isEntry);
  if (text.syntax === 'code') return undefined;
  if (DIRECTIVE.test(before) && text.syntax !== 'yaml') {
    const isCommand = text.syntax === 'shell' && before.trim() === '';
    const value = isCommand ? undefined : bareAt(text, start, REST_OF_DIRECTIVE);
    // Only a password has spaces. After `auth` or `token`, several words are several arguments.
    return value && (!/\s/.test(value.value) || (isPassword && text.syntax === 'config')) ? value : undefined;
  }
  // Devices put the kind of encoding before the value, as in `secret 0 …`.
  const word = bareAt(text, skip(/\d /y, text.all, start));
  return word && text.syntax === 'config' && word.next >= endOf(line) ? word : undefined;
}
