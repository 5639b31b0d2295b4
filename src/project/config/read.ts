import type { Context, Reporting } from '../../context/context.ts';
import type { Repository } from '../../git/repository.ts';
import { parseProjectFile } from './parse.ts';
import { withPersonalSettings } from './personal.ts';
import { currentFiles, type ProjectFiles } from './project-files.ts';
import { emptyProject, HOOK_TYPES, type Project, WORKTRUNK_FILE } from './schema.ts';

export const PROJECT_FILE = '.config/worktree.toml';
export const PROJECT_FILES = [WORKTRUNK_FILE, PROJECT_FILE];

const projects = new WeakMap<Repository, Promise<Project>>();

/**
 * The project as the worktree where the command was typed has it, with the user's own aliases, actions and resources.
 * The files are read once, so the project cannot change while a command runs.
 */
export function readProject(context: Reporting): Promise<Project> {
  const read = async (): Promise<Project> => {
    const project = await readProjectFrom(context, await currentFiles(context.repo));
    return withPersonalSettings(project, context.repo.config);
  };
  const project = projects.get(context.repo) ?? read();
  projects.set(context.repo, project);
  return project;
}

export async function readProjectFrom({ report }: Pick<Context, 'report'>, files: ProjectFiles): Promise<Project> {
  const found = await files.read(PROJECT_FILES);
  return found
    .map(({ path, name, text }) => parseProjectFile(path, { name, text, report }))
    .reduce(combine, emptyProject());
}

/** The later file's hooks and lists follow the earlier file's, and its single values replace them. */
function combine(earlier: Project, later: Project): Project {
  const hooks = HOOK_TYPES.map((type) => [type, [...(earlier.hooks[type] ?? []), ...(later.hooks[type] ?? [])]]);
  return {
    files: [...earlier.files, ...later.files],
    hooks: Object.fromEntries(hooks),
    aliases: new Map([...earlier.aliases, ...later.aliases]),
    plugins: [...earlier.plugins, ...later.plugins],
    resources: new Map([...earlier.resources, ...later.resources]),
    actions: { ...earlier.actions, ...later.actions },
    url: later.url ?? earlier.url,
    forge: { ...earlier.forge, ...later.forge },
    promptAppendices: [...earlier.promptAppendices, ...later.promptAppendices],
    copyExclude: [...earlier.copyExclude, ...later.copyExclude],
    env: [...earlier.env, ...later.env],
  };
}
