import type { Context, Reporting } from '../../context/context.ts';
import type { Repository } from '../../git/repository.ts';
import { addProjectFile } from './parse.ts';
import { addPersonalSettings } from './personal.ts';
import { currentFiles, type ProjectFiles } from './project-files.ts';
import { emptyProject, type Project, WORKTRUNK_FILE } from './schema.ts';

export const PROJECT_FILE = '.config/worktree.toml';
export const PROJECT_FILES = [WORKTRUNK_FILE, PROJECT_FILE];

const projects = new WeakMap<Repository, Promise<Project>>();

/**
 * The project as the worktree where the command was typed has it, with the user's own aliases, actions and resources.
 * It is read once, and so cannot change under a run.
 */
export function readProject(context: Reporting): Promise<Project> {
  const read = async (): Promise<Project> => {
    const project = await readProjectFrom(context, await currentFiles(context.repo));
    addPersonalSettings(project, context.repo.config);
    return project;
  };
  const project = projects.get(context.repo) ?? read();
  projects.set(context.repo, project);
  return project;
}

export async function readProjectFrom({ report }: Pick<Context, 'report'>, files: ProjectFiles): Promise<Project> {
  const project = emptyProject();
  for (const { path, name, text } of await files.read(PROJECT_FILES)) {
    await addProjectFile(project, path, { name, text, report });
  }
  return project;
}
