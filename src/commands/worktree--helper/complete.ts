import { main } from '../../cli/completion/main.ts';
import type { HelperTask } from '../../cli/registry.ts';

const task: HelperTask = async (_host, [line]) => {
  await main(line);
  return Number(process.exitCode);
};

export default task;
