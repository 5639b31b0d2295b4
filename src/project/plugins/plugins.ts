import { Failure } from '../../core/failure.ts';
import { strong } from '../../core/text.ts';
import type { ProjectFiles } from '../config/project-files.ts';
import type { Command, Project } from '../config/schema.ts';

/** The plugins with their contents. These contents are approved and run, even if the files change afterwards. */
export async function existingPlugins(files: ProjectFiles, project: Project): Promise<Command[]> {
  const found = await files.read([...new Set(project.plugins)]);
  return found.map(({ path, text }) => ({ use: 'plugin', text, file: path }));
}

/**
 * As `existingPlugins`, but a missing plugin is an error, because the plugin may hold a check that must not be skipped.
 */
export async function readPlugins(files: ProjectFiles, project: Project): Promise<Command[]> {
  const plugins = await existingPlugins(files, project);
  const missing = project.plugins.find((path) => !plugins.some(({ file }) => file === path));
  if (missing === undefined) return plugins;
  const hint = 'Add the file, or take it out of plugins in the project file';
  throw new Failure('invalid_file', `The plugin ${strong(missing)} does not exist`, { hint });
}
