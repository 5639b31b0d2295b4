import type { HookVariables } from '../../api/project.ts';
import type { HelperTask } from '../../cli/registry.ts';
import { openContext } from '../../context/context.ts';
import { silentReporter } from '../../core/reporter.ts';
import { readJson, write } from '../../platform/streams.ts';
import { liveVariables, unflattenVariables } from '../../project/run/variables.ts';
import { renderTemplate } from '../../template/render.ts';

/** Renders a template for a plugin, whose variables come on standard input. */
const render: HelperTask = async (host, [template = '']) => {
  const { repo } = await openContext({ host, report: silentReporter, yes: false, hooks: false });
  const variables = await liveVariables(repo, unflattenVariables(readJson() as HookVariables), template);
  write(1, await renderTemplate(template, variables, 'a plugin'));
  return 0;
};

export default render;
