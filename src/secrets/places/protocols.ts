// The credentials in addresses, HTTP headers, cookies and SQL statements.
import { isPlaceholder } from '../placeholders.ts';
import { looksRandom } from '../randomness.ts';
import type { Range, Text } from '../text.ts';

/** In each pattern, the last group that matches is the secret. */
const CREDENTIALS = {
  passwordInUrl: /:\/\/[^\s/:'"]{0,200}:(?!\d+[/?])([^\s'"`]{1,300})(?=@[\w[$<{%/])/dg,
  tokenInUrl: /https?:\/\/([\w-]{20,500})(?=@)/dg,
  goMysqlAddress: /:(?<=[\w-]:)(?!\/\/)([^\s'"`:]{1,200})(?=@(?:tcp|unix|cloudsql)\(|@\/\w)/dg,
  powerShellSecureString: /"([^"\n]{1,200})(?=" \| ConvertTo-SecureString)/dg,
  redisAclRule: /^user \S{1,80} on .{0,80}?>(\S+)/dgm,
  oracleAddress: /(?:jdbc:oracle:\w+:|[cC]onnect(?:\(["']| ))\w+\/([^\s@]{1,200})(?=@)/dg,
  emailSlashPassword: /@[\w-]{1,60}\.[a-z.]{2,60}[`*]{0,2} \/ [`*]{0,2}([^\s`*@]{1,200})(?![^\s`*])/dg,
  odbcPassword: /; ?PWD=(\{[^}\n]{1,200}\}|[^;"'\n]{1,200})/dg,
  tableOfAccounts:
    /(?:Auth|Accounts)\W{0,3}\{\s{0,80}(?:users: \{\s{0,80}["']?|["'])\w{1,80}["']?: ["']([^"'\n]{1,200})/dg,
  passwordHash: /\$(?:[156y]|2[aby]|apr1|argon2i?d?)\$([\w./$=,+]{20,200})/dg,
  webhookUrl:
    /(?:hooks\.slack\.com\/\w+|discord(?:app)?\.com\/api\/webhooks|webhook\.office\.com\/\w+)\/([\w@/-]{20,})/dg,
  signedUrl: /[?&](?:sig|signature|x-amz-signature|key)=([\w%.~+/-]{16,})/dgi,
  authorizationValue: /\b(?:Bearer|Basic) (?=[\w.~+/-]{0,200}(?:\d|[A-Z][a-z]?[A-Z]|=))([\w.~+/-]{12,}=*)/dg,
  quotedBearerToken: /["'`]Bearer (?!\w+=\\?")([^\s"'`]{4,4000})(?=["'`])/dg,
  authorizationHeader:
    /authorization["'\]]{1,2} ?(?:[,:=]|=>) ?["'`][\w-]{2,30} (?!\w+=\\?")([^\s"'`]{4,4000})(?=["'`])/dgi,
  sqlIdentifiedBy:
    /\bidentified (?:with \w+ )?(?:by|as) (?:password )?(?:\\?(["'])(.{1,200}?)\\?\1|([^\s"';]{1,200})(?=;))/dgi,
  userColonPassword:
    /(?<![a-z])(?:auth|userpwd|user_?pass|credentials)["']?[ \t,:=>]{1,20}["']?[\w.@-]{1,100}:([^\s"':/]{1,200})(?=["']|\r?$)/dgim,
};
const COOKIE_HEADER = /\bcookies?["'\]]{0,2} ?(?:[:=,]|=>) ?["'`]?(?=[\w.-]{1,100}=)([^\n"'`]{1,4000})/dgi;
const COOKIE = /(?<![^\s;])([\w.-]+)=([^\s;]+)/g;
const COOKIE_ATTRIBUTE = /^(path|domain|expires|max-age|samesite|priority)$/i;
const SESSION_COOKIE = /sess|sid|auth|token|jwt|remember|login/i;

export function protocolCredentials({ all, syntax }: Text): Range[] {
  const ranges: Range[] = [];
  const take = (value: string, start: number): void => {
    if (!isPlaceholder({ value, quote: '' }, syntax)) ranges.push([start, start + value.length]);
  };
  for (const match of Object.values(CREDENTIALS).flatMap((pattern) => [...all.matchAll(pattern)])) {
    const group = match.findLastIndex((value) => value !== undefined);
    take(match[group] ?? '', match.indices?.[group]?.[0] ?? 0);
  }
  for (const { 1: cookies = '', indices } of all.matchAll(COOKIE_HEADER)) {
    for (const { 1: name = '', 2: value = '', index } of cookies.matchAll(COOKIE)) {
      const isPrivate = SESSION_COOKIE.test(name) || value.length >= 12 || looksRandom(value);
      if (isPrivate && !COOKIE_ATTRIBUTE.test(name)) take(value, (indices?.[1]?.[0] ?? 0) + index + name.length + 1);
    }
  }
  return ranges;
}
