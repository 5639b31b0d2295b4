// The passwords that commands take by a short option or by position. `--password` is found by its name instead.
import { literalAt, partAfter } from '../literals.ts';
import { secretIn } from '../placeholders.ts';
import type { Range, Text } from '../text.ts';

/** What separates two words of a command line, which may be written as a list of strings. */
const GAP = String.raw`(?:["']?, ?|[ \t]+)`;
const OTHER_OPTIONS = String.raw`(?: +-\S+)*`;
const option = (names: string, gap = `(?:=|${GAP})`): string => String.raw`(?<=[\s"'])(?:${names})${gap}`;

/**
 * Each entry has the names of programs and the text that comes just before the secret. Where one word holds both the
 * user and the password, as in `curl -u me:…`, `separator` is the character between them.
 */
const COMMANDS: [programs: string, beforeSecret: string, separator?: RegExp][] = [
  [String.raw`(?:mysql|mariadb)[\w-]*|7za?|unrar|rar`, option('-p', '')],
  [String.raw`sshpass|mongo\w*|login|cqlsh|useradd|jfrog|twine|nxc|security`, option('-p', `${GAP}?`)],
  [String.raw`sqlcmd|bcp|osql|isql|zip|unzip|mosquitto_\w+|ipmitool`, option('-P', `${GAP}?`)],
  // In any program, `-p` straight after a user's name is that user's password, unless it is a port.
  ['-u|--user(?:name)?', String.raw`^ +\S+ +-[pP] +(?!["']?[\d.:]+\b)`],
  ['(?:redis|valkey|keydb)-cli', option('-a')],
  [String.raw`ldap\w+|security add-\w+-password`, option('-[ws]')],
  ['ssh-keygen', option('-[NP]')],
  [String.raw`snmp\w+`, option('-[cAX]')],
  ['openssl', String.raw`(?<=\s)(?:pass:|-[kK] )`],
  ['curl|https?|xh|etcdctl', option('-[uUa]|--(?:proxy-)?user|--auth', `(?:=|${GAP})?`), /:/],
  ['curl', option('-b|--cookie'), /=/],
  ['lftp', option('-u'), /,/],
  ['smbclient|rpcclient', option('-U|--user', `(?:=|${GAP})?`), /%/],
  ['sqlplus|expdp|impdp', `^${OTHER_OPTIONS} +`, /\//],
  ['create secret', option('--from-literal'), /=/],
  ['gh secret set', option('-b|--body')],
  ['htpasswd', String.raw`^(?=.* -\w*b)${OTHER_OPTIONS}(?: +[^\s|>]+){1,2} +(?=[^\s|>]+ *(?:$|[|>;&)]))`],
  ['rabbitmqctl (?:add_user|change_password)|net user|wpa_passphrase', String.raw`^ +\S+ +`],
  ['net use', String.raw`(?<= )(?=[^\s/\\])(?![A-Za-z]: |"\\)`],
  ['mysqladmin|nmcli', option('password')],
  ['snmp-server', option('community')],
  ['sentinel auth-pass', String.raw`^ +\S+ +`],
  ['xfreerdp|signtool|cmdkey|schtasks', option('/(?:p|rp|pass)', '[: ]')],
  ['mc (?:alias set|config host add)', String.raw`^(?: +\S+){3} +`],
  ['sudo -S', '<<< *'],
  ['vault login|ngrok (?:config add-)?authtoken|cargo login|ConvertTo-SecureString', `^${OTHER_OPTIONS} +`],
];
const PROGRAM = new RegExp(
  String.raw`(?<![\w.-])(?:${COMMANDS.map(([programs]) => programs).join('|')})(?=["']?,? )`,
  'g',
);
/** To the end of the command, over continued lines. */
const ARGUMENTS = /^(?:\\\r?\n|(?! \| | && )[^\n]){0,600}/;
/**
 * Matches the gap between two quoted words, which `literalAt` returns if it takes a closing quote for an opening one.
 */
const BETWEEN_WORDS = /^(\s|,$|, )/;
/** An `echo` whose output is piped into a program that reads a secret. The group is that program or its option. */
const ECHO_INTO_READER =
  /\b(?:echo|printf)(?: -\w+| ["']%s(?:\\n)?["'])? (?=.{1,200}\|.{0,200}?(chpasswd|-stdin|--with-token|sudo -S|\bpasswd\b|secret (?:set|put|create)))/g;

export function commandArguments(text: Text): Range[] {
  const typed = [...text.all.matchAll(PROGRAM)].flatMap(({ 0: program, index }) => {
    const start = index + program.length;
    const words = ARGUMENTS.exec(text.all.slice(start, start + 600))?.[0] ?? '';
    return rulesFor(program).flatMap(({ beforeSecret, separator }) =>
      [...words.matchAll(beforeSecret)].flatMap((match) => {
        const word = literalAt(text, start + match.index + match[0].length);
        if (!word || word.value.startsWith('-') || BETWEEN_WORDS.test(word.value)) return [];
        return secretIn(text, separator ? partAfter(word, separator) : word);
      }),
    );
  });
  const piped = [...text.all.matchAll(ECHO_INTO_READER)].flatMap(({ 0: echo, 1: reader, index }) => {
    const word = literalAt(text, index + echo.length);
    return secretIn(text, reader === 'chpasswd' ? partAfter(word, /:/) : word);
  });
  return [...typed, ...piped];
}

const RULES = COMMANDS.map(([programs, beforeSecret, separator]) => ({
  programs: new RegExp(`^(?:${programs})$`),
  beforeSecret: new RegExp(beforeSecret, 'g'),
  separator,
}));

const rulesFor = (program: string): typeof RULES => RULES.filter(({ programs }) => programs.test(program));
