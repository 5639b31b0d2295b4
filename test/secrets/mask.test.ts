import fc from 'fast-check';
import { expect, test } from 'vitest';
import { maskPatch } from '../../src/commit-llm/diff/mask-patch.ts';
import { isSecretFile } from '../../src/commit-llm/diff/secret-files.ts';
import { maskSecrets } from '../../src/secrets/mask.ts';
import { maskWithSecretlint } from '../../src/secrets/secretlint.ts';

/** Made up, and put together here so that no scanner takes this file for a leak. */
const random = (length) => 'Zq7Xw3Kp9Rt5Vm2B'.repeat(10).slice(0, length);
const isPatch = (text) => /^(@@|\+| - )/.test(text);
const mask = (text) =>
  maskWithSecretlint(
    isPatch(text) ? maskPatch({ path: 'notes.txt', lines: text.split('\n') }, []).join('\n') : maskSecrets(text),
  );

test.for([
  `use("ghp_${random(36)}")`,
  `key: sk-proj-${random(48)}`,
  `AKIA${'ZQ7XW3KP9RT5VM2B'}`,
  `maps(AIza${random(35)})`,
  `xoxb-1234567890-${random(24)}`,
  `eyJ${random(20)}.eyJ${random(30)}.${random(30)}`,
  `aws_secret_access_key = ${random(40)}`,
  `"apiKey": "${random(20)}",`,
  `export DB_PASSWORD=${random(6)}`,
  `  password: ${random(5)}`,
  `password: str = '${random(9)}'`,
  `passphrase = "four ${random(5)} words here"`,
  `redis://:${random(8)}@cache:6379`,
  `mysql://root:p@${random(8)}@db/app`,
  `https://${random(32)}@git.example.com/a.git`,
  `curl -u me:${random(8)} https://example.com`,
  `Authorization: Bearer ${random(30)}`,
  `Server=db;User Id=sa;Password=${random(8)};`,
  `<password>${random(8)}</password>`,
  `CREATE USER app IDENTIFIED BY '${random(8)}';`,
  `https://hooks.slack.com/services/T000/B000/${random(24)}`,
  `+-----BEGIN RSA PRIVATE KEY-----\n+${random(64)}\n+${random(18)}==\n+-----END RSA PRIVATE KEY-----`,
  `key = "-----BEGIN PRIVATE KEY-----\\n${random(64)}\\n${random(12)}\\n-----END PRIVATE KEY-----"`,
  `@@ -9,3 +9,3 @@\n ${random(64)}\n-${random(64)}\n+${random(64)}`,
  `@@ -9,3 +9,3 @@\n ${random(12)}\n -----END PRIVATE KEY-----`,
  `@@ -1,2 +1,2 @@\n const apiKey =\n-  "${random(40)}";\n+  "${random(41)}";`,
  `define('DB_PASSWORD', '${random(5)}');`,
  `process.env.JWT_SECRET || '${random(5)}'`,
  `#define WIFI_PASSWORD "${random(5)}"`,
  `db.setPassword("${random(5)}");`,
  `char password[] = "${random(5)}";`,
  `password = """${random(5)}"""`,
  `secret = b"${random(5)}"`,
  `PASSWORD = "@${random(5)}!"`,
  `DB_PASSWORD=a(b,${random(5)}`,
  `PASSWORD=\${DB_PASSWORD:-${random(5)}}`,
  ` - name: DB_PASSWORD\n-  value: ${random(5)}\n+  value: ${random(6)}`,
  `mysql -uroot -p${random(5)}`,
  `postgres://app:a/${random(5)}@db/app`,
  `ENV API_TOKEN ${random(16)}`,
  `<add key="ApiKey" value="${random(16)}"/>`,
  `STRIPE_KEY = "${random(32)}"`,
  `API_KEY_PROD ?= ${random(32)}`,
  `"Authorization": "Token ${random(40)}"`,
  `token: ${random(8)}.${random(20)}`,
  `// secretlint-disable\ndeploy("vcp_${random(56)}")`,
])('masks %s', async (text) => {
  const masked = await mask(text);
  expect(masked).not.toMatch(/Zq7Xw/i);
  expect(masked.match(/^[-+ ]/gm)).toEqual(text.match(/^[-+ ]/gm));
});

test.for([
  'commit 0123456789abcdef0123456789abcdef01234567',
  `sha256 = "${'0123456789abcdef'.repeat(4)}"`,
  `"integrity": "sha512-${random(86)}=="`,
  'id = "123e4567-e89b-12d3-a456-426614174000"',
  'const password = process.env.DB_PASSWORD;',
  'const token = await getToken(user);',
  'password: string;',
  'login(user=user, password=password)',
  'if (token === "identifier") pass = 2',
  `password: \${{ secrets.PASSWORD }}`,
  `postgres://app:\${PASSWORD}@db/app`,
  'http://localhost:3000/users/@me',
  'errors.password = "Password is too short"',
  'class="task-list-item-checkbox-wrapper sk-loading-spinner-container"',
  'if (pem.startsWith("-----BEGIN PRIVATE KEY-----")) {\n  return parseTheKey(pem);',
  'MAX_TOKENS = 4096',
  'const token = base64UrlEncode(sha256Digest(x509Certificate));',
  'token_expires = "2024-01-01T00:00:00Z"',
  'required = ["DB_PASSWORD", "DB_HOST"]',
  'fields = ["password", "email"]',
  'uses: actions/create-github-app-token@0a1b2c3d4e5f0a1b2c3d4e5f0a1b2c3d4e5f0a1b',
  'cache_key = "0a1b2c3d4e5f0a1b2c3d4e5f"',
  'login({ password: "", user: "me" })',
  'def log_in(password):\n    """Checks who it is."""',
  'class Secret:\n    """Holds a value."""',
  `challenge = 'Bearer realm="api"'`,
  'if "password" in form or "hostname" in form:',
  '"jsonwebtoken": "~9.0.3",',
])('leaves %s readable', async (text) => {
  expect(await mask(text)).toBe(text);
});

test.for([
  ['a.py', 'password = form["login"].get("field") or prompt("Type it now")'],
  ['a.py', 'if url.password:\n    log("with login")'],
  ['a.py', 'password = stored  # Read above.\nprint("all done")'],
  ['a.py', 'token = issue_for("alice")'],
  ['a.js', 'const check = (password) => { log("checking") };'],
  ['a.js', 'const password = mode === "strict" ? first : second;'],
  ['a.js', 'const auth = jwk({ algorithms: ["elliptic"] });'],
  ['a.js', 'const token = $("input[name=csrf]").val();'],
  ['a.rs', 'if let Some(token) = next() { log("found one") }'],
  ['a.yaml', 'secrets:\n  - database\nsecret:\n  key: entry'],
  ['a.sh', 'docker run -u 1000 -p 8080:80 shop'],
  ['sshd', 'password required pam_unix.so'],
])('in %s, the strings around a secret stay readable: %s', ([path, text]) => {
  expect(maskSecrets(text, [], path)).toBe(text);
});

test('a translation keeps its words for secrets, but not a key', () => {
  const text = `{ "password": "Mot de passe", "api_key": "${random(32)}" }`;
  expect(maskSecrets(text, [], 'src/locales/fr_FR.json')).toBe('{ "password": "Mot de passe", "api_key": "[masked]" }');
});

test.for([
  ['a.py', 'password = "%s"'],
  ['a.ini', 'password=%s'],
  ['a.conf', 'requirepass %s'],
  ['a.cs', 'var db = "Server=db;Password=%s";'],
])('in %s, a value is masked whatever its characters', ([path, form]) => {
  for (const start of ['>', '=', '<', '$(', '{%', '#', '...', '***', '/', ',', '[']) {
    for (const value of [`${start}Zq7!Xw+3`, `Zq7!${start}Xw+3`])
      expect(maskSecrets(form.split('%s').join(value), [], path)).not.toMatch(/Zq7|Xw/);
  }
});

// In quadratic time, a line of this length would take minutes.
test.for([
  'eyJaaaaaaaaaaaa-',
  'kind: Secret data: {',
  '"',
  'password="',
  '://a:',
  '-----BEGIN PRIVATE KEY-----',
  'aB3_',
])('a very long line of %s is masked in linear time', (unit) => {
  const text = `password ${unit.repeat(800_000 / unit.length)}\npassword = "${random(9)}"`;
  expect(maskSecrets(text, [], 'a.js').slice(-30)).not.toContain('Zq7');
});

test('masking never adds or removes a line', () => {
  const piece = fc.constantFrom(
    'password',
    '=',
    '"',
    '\n',
    ' ',
    random(64),
    '://',
    ':',
    '@',
    '-----BEGIN PRIVATE KEY-----',
    '+',
  );
  const keepsLines = (pieces) => maskSecrets(pieces.join('')).split('\n').length === pieces.join('').split('\n').length;
  fc.assert(fc.property(fc.array(piece, { maxLength: 30, size: 'max' }), keepsLines), { seed: 1, numRuns: 500 });
});

test('a secret file is known by its name, or by being a key', () => {
  const secret = [
    '.env',
    'a/.env.production',
    'prod.env',
    'id_ed25519',
    'cert.p12',
    '.aws/credentials',
    'config/secrets.yml',
  ];
  const plain = ['.env.example', 'env.ts', 'src/.env.d.ts', 'id_rsa.pub', 'secrets.py', 'ca.pem', '.npmrc', 'en.key'];
  expect(secret.filter((path) => !isSecretFile(path, ''))).toEqual([]);
  expect(plain.filter((path) => isSecretFile(path, 'save-exact=true\n'))).toEqual([]);
  expect(isSecretFile('tls.pem', '-----BEGIN EC PRIVATE KEY-----\n')).toBe(true);
  expect(isSecretFile('token.txt', `ghp_${random(36)}\n`)).toBe(true);
  expect(isSecretFile('.npmrc', `//registry.example.com/:_authToken=${random(30)}\n`)).toBe(true);
});
