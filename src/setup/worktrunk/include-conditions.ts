// The `includeIf` conditions under which git reads the settings of one entry of Worktrunk's `[projects]` table.
import { join } from 'node:path';
import { statOf } from '../../core/files.ts';

/** `project` is `<host>/<owner>/<repo>`, or the path of a repository with no remote. A `*` in it matches across `/`. */
export function conditionsFor(project: string): string[] {
  const pattern = project.replace(/[[?\\]/g, '\\$&');
  if (project.startsWith('/')) {
    const isBare = statOf(join(project, 'HEAD'));
    const gitDir = isBare ? pattern : `${pattern.replace(/\/\*$/, '/**')}/.git`;
    return [`gitdir:${gitDir}`, `gitdir:${gitDir}/worktrees/*`];
  }
  const [host, ...names] = pattern.split('/');
  // In git's patterns, `**` matches across slashes only as a whole path component. It cannot come straight after the
  // colon of an ssh address, so "any path" is written `*/**`.
  const path = /^\*?$/.test(names.join('/')) ? '*/**' : names.join('/').replace(/(?<=\/)\*(?=\/|$)/g, '**');
  const starts = [host, `*@${host}`].flatMap((login) => [`*://${login}/`, `*://${login}:*/`, `${login}:`]);
  const endings = path.endsWith('*') ? [''] : ['', '.git'];
  return starts.flatMap((start) => endings.map((ending) => `hasconfig:remote.*.url:${start}${path}${ending}`));
}
