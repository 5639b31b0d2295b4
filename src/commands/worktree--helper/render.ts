import type { HookVariables } from '../../api/project.ts';
import type { HelperTask } from '../../cli/helper-task.ts';
import { inBackground } from '../../cli/helper-task.ts';
import { openContext } from '../../context/context.ts';
import { readJson, write } from '../../platform/streams.ts';
import { liveVariables, unflattenVariables } from '../../project/run/variables.ts';
import { renderTemplate } from '../../template/render.ts';

/** `render <template>`: renders a plugin's template, with the variables on standard input. */
const render: HelperTask = async (host, [template = '']) => {
  const { repo } = await openContext(inBackground(host));
  const variables = await liveVariables(repo, unflattenVariables(readJson() as HookVariables), template);
  write(1, await renderTemplate(template, variables, 'a plugin'));
  return 0;
};

export default render;
