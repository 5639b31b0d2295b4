// The libraries are bundled, so their licences must ship with the package.
import { readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { root } from './bundle.mjs';

/** `inputs` are the files that went into the bundle. */
export function thirdPartyNotices(inputs) {
  const packages = inputs.flatMap((input) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? []);
  const notices = [...new Set(packages)].map((directory) => noticeOf(resolve(root, directory))).sort();
  return ['This package bundles the following libraries.\n', ...notices].join(`\n${'='.repeat(80)}\n`);
}

function noticeOf(directory) {
  const read = (file) => readFileSync(join(directory, file), 'utf8').trim();
  const { name, version, license, author, repository } = JSON.parse(read('package.json'));
  const texts = readdirSync(directory)
    .filter((file) => /^(licen[cs]e|copying|notice)/i.test(file))
    .map(read);
  if (!license && texts.length === 0) throw new Error(`${name} states no licence, so it cannot be bundled`);
  const facts = { Licence: license, Author: author?.name ?? author, Source: repository?.url ?? repository };
  const heading = Object.entries(facts).flatMap(([label, value]) => (value ? `${label}: ${value}` : []));
  return `${[[`${name} ${version}`, ...heading].join('\n'), ...texts].join('\n\n')}\n`;
}
