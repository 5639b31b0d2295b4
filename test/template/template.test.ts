// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are shell scripts
import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { renderTemplate } from '../../src/template/render.ts';
import { renderScript } from '../../src/template/shell-script.ts';
import { templateOfKnownTags } from '../../src/template/tags.ts';

const render = (text, variables = {}) => renderTemplate(text, { vars: {}, ...variables }, 'the test');

test.for([
  ['sanitize', 'feature/foo\\x', 'feature-foo-x'],
  ['hash_port', 'main', '12107'],
  ['hash_port', 'fix-auth', '16460'],
  ['hash', 'feature/auth', 'j34'],
  ['sanitize_db', 'main', 'main_vfz'],
  ['sanitize_db', 'feature/auth', 'feature_auth_j34'],
  ['sanitize_db', '1--Ünï/', /^_1_n_\w{3}$/],
  ['sanitize_db', 'x'.repeat(80), /^x{44}_\w{3}$/],
  ['sanitize_hash', 'feature/auth', 'feature-auth-j34'],
  ['sanitize_hash', 'main', 'main'],
  ['dirname', '/a/b/c', '/a/b'],
  ['dirname', 'a', ''],
  ['basename', '/a/b/c', 'c'],
  ['basename', '/', ''],
])('%s of %s', async ([filter, branch, expected]) => {
  const text = await render(`{{ branch | ${filter} }}`, { branch });
  if (typeof expected === 'string') expect(text).toBe(expected);
  else expect(text).toMatch(expected);
});

test.for([
  ['{{ port + 1 }}', '20001'],
  ['{{ ("db-" ~ branch) | upper | replace("/", "_") }}', 'DB-A_B'],
  ['{{ vars.x | default("none") }} {{ vars.set }}', 'none yes'],
  ['{% if upstream %}a{% else %}b{% endif %}', 'b'],
  ['{{ "--force" if upstream }}|{{ "y" if branch else "n" }}', '|y'],
  ['{% for word in args %}<{{ word }}>{% endfor %}', '<1><2>'],
  ['{% raw %}{{.Names}}{% endraw %} {{ "}}" }}{# gone #}', '{{.Names}} }}'],
  ['a {{- branch -}} b\n', 'aa/bb\n'],
  ['${#list} {{ branch | length }}', '${#list} 3'],
  ['{{ path_of("main") }}', '/at/main'],
  ['{{ vars.db.port + 1 }} {{ vars.db.no | default(2) }} {{ vars.db }}', '6101 2 {"port": 6100, "a": [null]}'],
  ['{% for a in vars.list %}<{{ a }}>{% endfor %} {{ vars.list }} {{ vars.broken }}', '<1><b> [1, "b"] {"a'],
  [
    '{{ "%05d|%-4s|%x|%.2f|%%|%+d|%3s|%o|%e" | format(42, "a", 255, 1.5, 3, 7, 8, 1234.5) }}',
    '00042|a   |ff|1.50|%|+3|  7|10|1.234500e+03',
  ],
  ['{{ "%(a)s" | format({"a": 1}) }} {{ "%02d" | format((branch | hash_port) % 1) }}', '1 00'],
  ['{{ {"a": 1e3}["a"] | int }} {{ args[0] }}', '1000 1'],
])('%s', async ([template, expected]) => {
  const variables = {
    branch: 'a/b',
    port: 20000,
    args: ['1', '2'],
    vars: { set: 'yes', db: '{"port": 6100, "a": [null]}', list: '[1, "b"]', broken: '{"a' },
    path_of: (name) => `/at/${name}`,
  };
  expect(await render(template, variables)).toBe(expected);
});

test.for(['{{ brnch }}', '{{ brnch | sanitize }}', '{{ brnch | upper }}', '{{ "a" ~ brnch }}'])(
  '%s names the slip',
  async (template) => {
    await expect(render(template, { branch: 'x' })).rejects.toMatchObject({
      code: 'invalid_template',
      hint: 'Did you mean branch?',
    });
  },
);

test.for([
  ['{{ branch | codename }}', /codename filter is not supported/],
  ['{{ "%d" | format(branch) }}', /cannot write "x" as %d/],
  ['{{ branch', /syntax error/],
  ['{% for a in range(9999) %}{% for b in range(9999) %}{% endfor %}{% endfor %}', /runs for too long/],
  ['{{ ("x" * 2000000000) | length }}', /too much memory/],
  ['{% macro m() %}{{ m() }}{% endmacro %}{{ m() }}', /recursion/],
  ['{{ branch.constructor.constructor("return process")() }}', /failed|not defined/],
  ['{% include "/etc/passwd" %}', /not found/],
  ['{{ constructor }}', /not defined/],
])('%s is an error', async ([template, message]) => {
  await expect(render(template, { branch: 'x' })).rejects.toThrow(message);
});

describe.for(['sh', 'bash'])('in %s', (shell) => {
  const outputOf = async (template, variables) => {
    const { script } = await renderScript(template, variables, 'the test');
    return execFileSync(shell, ['-c', script], { encoding: 'utf8' });
  };
  const places = [
    'printf "[%s]\\n" {{ v }}',
    `printf '[%s]\\n' '{{ v }}'`,
    'printf "[%s]\\n" "{{ v }}"',
    `printf '%s\\n' "$(printf '[%s]' '{{ v }}')"`,
    'printf "%s\\n" "`printf "[%s]" {{ v }}`"',
    'printf "%s\\n" "$(case a in a) printf "[%s]" {{ v }};; esac)"',
    'f={{ v }}[{{ v }}]; printf "%s\\n" "${f#{{ v }}}"',
    `f=[{{ v }}]{{ v }}; printf "%s\\n" "\${f%'{{ v }}'}"`,
    'printf "[%s]\\n" "${unset:-{{ v }}}"',
    "cat <<END\n[{{ v }}]\nEND\n# it's {{ v }}\n:",
    `: <<-'END'; : $((1 << 2))\n\tit's\n\tEND\nsh -c 'printf "[%s]\\n" "$1"' - {{ v }}`,
    '{% set text %}[{{ v }}]{% endset %}printf "%s\\n" {{ text }}',
  ];

  test('any value arrives as the same text in every place', async () => {
    const pieces = fc.constantFrom(...' \n\t\'"\\$`*?[]{}()<>;&|#!~é', '$(echo ran)', 'END', 'a', '{{ v }}');
    const property = fc.asyncProperty(fc.string({ unit: pieces }), async (text) => {
      const v = `${text} `;
      expect(await outputOf(places.join('\n'), { v })).toBe(`[${v}]\n`.repeat(places.length));
    });
    await fc.assert(property, { numRuns: 40 });
  });

  test("a second shell gets the user's own paths and words as the same text", async () => {
    const nested = [
      `sh -c 'printf "[%s]\\n" {{ v }}'`,
      `sh -c 'printf "[%s]\\n" "{{ v }}"'`,
      `sh -ec "printf '[%s]\\n' '{{ v }}'"`,
      `sh -c ": {{ v }}; printf '[%s]\\n' \\"{{ v }}\\""`,
      `eval printf "'[%s]\\n'" {{ v }}`,
      `sh <<END\nprintf '[%s]\\n' {{ v }}\nEND`,
      `sh -c "sh -c 'printf \\"[%s]\\n\\" {{ v }}'"`,
      `eval "$(test {{ v }} = "$(cat <<END\n{{ v }}\nEND\n)" || echo exit)"; printf '[%s]\\n' {{ v }}`,
      `echo : | sh; printf '[%s]\\n' {{ v }}`,
    ];
    for (const v of ['/my projects', '*', `R&D (it's "new") $HOME \`id\` \\`])
      expect(await outputOf(nested.join('\n'), { v, branch: 'topic' })).toBe(`[${v}]\n`.repeat(nested.length));
  });

  test('an empty value is one empty word, and args are one word each', async () => {
    const template = 'printf "[%s]" {{ v }} "{{ v }}" {{ args }} {{ none_given }}';
    expect(await outputOf(template, { v: '', args: ['a b', '*', 'c'], none_given: [] })).toBe('[][][a b][*][c]');
  });

  test('a quoted here-document takes a value as it is', async () => {
    expect(await outputOf("cat <<'END'\n$HOME {{ v }}\nEND", { v: "it's $(x)" })).toBe("$HOME it's $(x)\n");
  });
});

test.for([
  'echo $(( {{ v }} + 1 ))',
  'echo \\{{ v }}',
  'echo ${{ v }}',
  "echo $'{{ v }}'",
  'echo ${f:{{ v }}}',
  "cat <<'END'\n{{ v }}\nEND",
  'eval echo {{ v }}',
  'eval "$(echo {{ v }})"',
  "sh -c 'echo {{ v }}'",
  'docker exec db bash -lc "echo {{ v }}"',
  'sh <<END\necho {{ v }}\nEND',
  'cat <<END | /bin/bash\necho {{ v }}\nEND',
  "sh -c \\\n  'echo {{ v }}'",
  "bash -ce -- 'echo {{ v }}'",
  '"$SHELL" -c "echo {{ v }}"',
  'bash <<< "echo {{ v }}"',
  'if timeout 5 ssh host echo {{ v }}; then :; fi',
  'echo "echo {{ v }}" | sh',
  'line="echo {{ v }}"; eval "$line"',
  'name={{ v }}; tmux new-window -n "$name"',
])('a value that could become code is refused in %s', async (template) => {
  await expect(renderScript(template, { v: 'a;b\nEND', branch: 'a;b' }, 'the test')).rejects.toMatchObject({
    code: 'unquotable_value',
  });
  expect((await renderScript(template, { v: '1' }, 'the test')).script).toBe(template.replace('{{ v }}', '1'));
});

test.for([
  ['tmux new-window -n {{ v }}', '#(id)'],
  ["text=`cat <<'END'\n{{ v }}\nEND\n`", '`id`'],
  ['echo {{ {"a": {"b": v} }["a"]["b"] }}', '$(id)'],
  ['{% filter replace("V", v) %}echo V{% endfilter %}', '$(id)'],
])('%s does not take %s', async ([template, v]) => {
  await expect(renderScript(template, { v, branch: v }, 'the test')).rejects.toThrow(/cannot be quoted|syntax error/);
});

test.for([
  ['tmux new-window -c {{ v }}', '/my projects'],
  ['tmux new-window -n {{ v }}', 'fix(ui)'],
  ['npm run watch {{ v }} && wt step eval {{ v }} && cp -r .ssh {{ v }}', 'a&b c'],
  ['eval "$(direnv export bash)"; ./setup.sh -c {{ v }} | shasum || sh undo', "it's (new)"],
])('%s takes %s', async ([template, v]) => {
  await expect(renderScript(template, { v, branch: v }, 'the test')).resolves.toBeDefined();
});

test('text that is no template keeps every brace but those of known variables', async () => {
  const others = '{{.Names}} ${{ github.sha }} {{ json .a }} {% x %} {#a} ${#b} {{{ }} {"a":{"b":1}} {{.branch}} {{';
  const template = templateOfKnownTags(`${others} {{ ("x-" ~ branch) | sanitize }} {{{ branch }}}`, ['branch']);
  expect(await render(template, { branch: 'a/b' })).toBe(`${others} x-a-b {a/b}`);
});
