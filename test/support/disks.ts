import { spawnSync } from 'node:child_process';
import { mkdirSync, truncateSync } from 'node:fs';
import type { TestContext } from 'vitest';
import { type Directory, projectRoot, type Sandbox, whereIs } from './sandbox.ts';

const KINDS = {
  /** Shares blocks between files. */
  xfs: { type: 'xfs', megabytes: 320 },
  /** Ignores case, as the usual disks of macOS do. */
  exfat: { type: 'exfat-fuse', megabytes: 32 },
};

/** Runs `work` on a new disk in a file. Where none may be mounted, the test is skipped with the reason. */
export async function onDisk(
  kind: keyof typeof KINDS,
  { sandbox, skip }: { sandbox: Sandbox; skip: TestContext['skip'] },
  work: (disk: Directory) => Promise<void>,
) {
  const disk = sandbox.root.at('disk');
  mkdirSync(disk.path);
  // The disk of a Mac is of both kinds.
  if (process.platform === 'darwin') return work(disk);

  const image = sandbox.root.at('image').path;
  sandbox.root.write({ image: '' });
  truncateSync(image, KINDS[kind].megabytes * 2 ** 20);
  if (process.getuid?.() !== 0) skip('only root may mount a disk');
  spawnSync(whereIs(`mkfs.${kind}`), [image]);
  const { status, stderr } = spawnSync('mount', ['-o', 'loop', '-t', KINDS[kind].type, image, disk.path]);
  if (status !== 0) skip(`this machine cannot mount ${kind}: ${stderr}`);
  try {
    await work(disk);
  } finally {
    spawnSync('umount', ['--lazy', disk.path]);
  }
}

/** From now on, the commands in the sandbox take the system for macOS. */
export function pretendToBeMacos(sandbox: Sandbox) {
  sandbox.env.NODE_OPTIONS = `--require ${JSON.stringify(`${projectRoot}/test/support/as-macos.cjs`)}`;
}
