import { maskSecrets, maskValues } from '../../secrets/mask.ts';
import { MASK } from '../../secrets/text.ts';

const SECRET_NAME = new RegExp(
  `(^|/)(${[
    String.raw`\.env([._-][^/]*)?|[^/]+\.env|\.envrc\.local|\.dev\.vars`,
    'id_(rsa|dsa|ecdsa|ed25519)(_sk)?',
    String.raw`[^/]+\.(p12|pfx|jks|keystore|kdbx|ppk|p8|tfstate|tfstate\.backup)`,
    String.raw`[._]netrc|\.pgpass|\.htpasswd|sasl_passwd|(pap|chap)-secrets|etc/shadow|userlist\.txt|\.git-credentials|\.aws/credentials|\.kube/config|kubeconfig|master\.key`,
    String.raw`\.?secrets?\.(json|ya?ml|toml|ini|txt)|\.?credentials\.(json|ya?ml|toml|ini)|client_secret[^/]*\.json`,
  ].join('|')})$`,
  'i',
);
const HARMLESS_NAME = /(^|[/._-])(example|sample|template|tmpl|dist|defaults|schema)(\.\w+)?$|\.([cm]?[jt]sx?|py|md)$/i;
/** These files often hold plain settings, so their contents decide. */
const MAY_HOLD_SECRET =
  /(^|\/)(\.npmrc|\.pypirc|\.yarnrc(\.yml)?|\.envrc|\.docker\/config\.json|auth\.json|[^/]+\.tfvars)$/;
const KEY_FILE =
  /^(-----BEGIN [A-Z0-9 ]*PRIVATE KEY|PuTTY-User-Key-File|AGE-SECRET-KEY-1)|"private_key":\s*"-----BEGIN/m;

function hasSecretName(path: string): boolean {
  return SECRET_NAME.test(path) && !HARMLESS_NAME.test(path);
}

/** Whether a file exists to hold a secret, as opposed to code in which one was left. `start` is how its text begins. */
export function isSecretFile(path: string, start: string): boolean {
  if (hasSecretName(path)) return true;
  if (HARMLESS_NAME.test(path)) return false;
  if (KEY_FILE.test(start) || maskValues(start.slice(0, 500)).trim() === MASK) return true;
  return MAY_HOLD_SECRET.test(path) && maskSecrets(start, [], path) !== start;
}
