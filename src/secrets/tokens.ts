// The tokens of GitHub, AWS and other services, which are known by their shape wherever they stand.
import { type Range, rangesOf } from './text.ts';

const TOKEN = new RegExp(
  `(?<![A-Za-z0-9])(?:${[
    String.raw`gh[pousr]_[A-Za-z0-9]{30,}|github_pat_\w{40,}|gl(?:pat|dt|rt|ptt|cbt|oas)-[\w.-]{20,}`,
    String.raw`sk-(?=[\w-]{0,80}[A-Z0-9]{2})[\w-]{20,}|[sr]k_(?:live|test)_\w{16,}|whsec_\w{24,}`,
    String.raw`(?:AKIA|ASIA|ABIA|ACCA)[A-Z0-9]{16}|AIza[\w-]{35}|ya29\.[\w.-]{30,}|GOCSPX-[\w-]{24,}`,
    String.raw`(?:xox[abeoprs]|xapp)-\d[\w-]{10,}|SG\.[\w-]{16,80}\.[\w-]{30,}|\d{8,10}:AA[\w-]{33}`,
    String.raw`(?:npm|hf|gsk|r8|sbp|lin_api|ntn|dop_v1|doo_v1|shp(?:at|ca|pa|ss)|glsa|figd|rubygems)_(?=\w{0,40}[A-Z0-9]{2})\w{30,}`,
    String.raw`(?:pypi-AgE|ops_eyJ|glc_eyJ|sntrys_|dckr_pat_|hv[sb]\.|xai-|pplx-|tskey-|PMAK-|dp\.(?:pt|st)\.|ATATT3)[\w=+/.-]{24,}`,
    'AGE-SECRET-KEY-1[A-Z0-9]{50,}|dapi[a-f0-9]{32}',
    String.raw`(?<![_-])eyJ[\w-]{10,}\.eyJ[\w-]{10,}\.[\w-]{10,}`,
  ].join('|')})`,
  'g',
);
const DUMMY_TOKEN = /(.)\1{11}|EXAMPLE$|your/i;

export function issuedTokens(text: string): Range[] {
  return rangesOf([...text.matchAll(TOKEN)].filter(([token]) => !DUMMY_TOKEN.test(token)));
}
