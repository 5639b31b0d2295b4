// Where addresses, headers and statements keep a credential.
import { isStandIn, looksRandom } from '../literals.ts';
import type { Range, Text } from '../text.ts';

/** In each, the last group is the secret. */
const CREDENTIALS = [
  /:\/\/[^\s/:'"]{0,200}:(?!\d+[/?])([^\s'"`]{1,300})(?=@[\w[$<{%/])/dg,
  /https?:\/\/([\w-]{20,500})(?=@)/dg,
  /:(?<=[\w-]:)(?!\/\/)([^\s'"`:]{1,200})(?=@(?:tcp|unix|cloudsql)\(|@\/\w)/dg,
  /"([^"\n]{1,200})(?=" \| ConvertTo-SecureString)/dg,
  /^user \S{1,80} on .{0,80}?>(\S+)/dgm,
  /(?:jdbc:oracle:\w+:|[cC]onnect(?:\(["']| ))\w+\/([^\s@]{1,200})(?=@)/dg,
  /@[\w-]{1,60}\.[a-z.]{2,60}[`*]{0,2} \/ [`*]{0,2}([^\s`*@]{1,200})(?![^\s`*])/dg,
  /; ?PWD=(\{[^}\n]{1,200}\}|[^;"'\n]{1,200})/dg,
  /(?:Auth|Accounts)\W{0,3}\{\s{0,80}(?:users: \{\s{0,80}["']?|["'])\w{1,80}["']?: ["']([^"'\n]{1,200})/dg,
  /\$(?:[156y]|2[aby]|apr1|argon2i?d?)\$([\w./$=,+]{20,200})/dg,
  /(?:hooks\.slack\.com\/\w+|discord(?:app)?\.com\/api\/webhooks|webhook\.office\.com\/\w+)\/([\w@/-]{20,})/dg,
  /[?&](?:sig|signature|x-amz-signature|key)=([\w%.~+/-]{16,})/dgi,
  /\b(?:Bearer|Basic) (?=[\w.~+/-]{0,200}(?:\d|[A-Z][a-z]?[A-Z]|=))([\w.~+/-]{12,}=*)/dg,
  /["'`]Bearer (?!\w+=\\?")([^\s"'`]{4,4000})(?=["'`])/dg,
  /authorization["'\]]{1,2} ?(?:[,:=]|=>) ?["'`][\w-]{2,30} (?!\w+=\\?")([^\s"'`]{4,4000})(?=["'`])/dgi,
  /\bidentified (?:with \w+ )?(?:by|as) (?:password )?(?:\\?(["'])(.{1,200}?)\\?\1|([^\s"';]{1,200})(?=;))/dgi,
  /(?<![a-z])(?:auth|userpwd|user_?pass|credentials)["']?[ \t,:=>]{1,20}["']?[\w.@-]{1,100}:([^\s"':/]{1,200})(?=["']|\r?$)/dgim,
];
const COOKIES = /\bcookies?["'\]]{0,2} ?(?:[:=,]|=>) ?["'`]?(?=[\w.-]{1,100}=)([^\n"'`]{1,4000})/dgi;
const COOKIE_ATTRIBUTE = /^(path|domain|expires|max-age|samesite|priority)$/i;
const SESSION_COOKIE = /sess|sid|auth|token|jwt|remember|login/i;

export function protocolCredentials({ all, syntax }: Text): Range[] {
  const ranges: Range[] = [];
  const take = (value: string, start: number): void => {
    if (!isStandIn({ value, quote: '' }, syntax)) ranges.push([start, start + value.length]);
  };
  for (const match of CREDENTIALS.flatMap((pattern) => [...all.matchAll(pattern)])) {
    const group = match.findLastIndex((value) => value !== undefined);
    take(match[group] ?? '', match.indices?.[group]?.[0] ?? 0);
  }
  for (const { 1: cookies = '', indices } of all.matchAll(COOKIES)) {
    for (const { 1: name = '', 2: value = '', index } of cookies.matchAll(/(?<![^\s;])([\w.-]+)=([^\s;]+)/g)) {
      const isPrivate = SESSION_COOKIE.test(name) || value.length >= 12 || looksRandom(value);
      if (isPrivate && !COOKIE_ATTRIBUTE.test(name)) take(value, (indices?.[1]?.[0] ?? 0) + index + name.length + 1);
    }
  }
  return ranges;
}
