import { type CommandSpec, describe } from '../describe.ts';
import { executables, loadCommands } from '../registry.ts';

export async function specsOf(executable: string): Promise<CommandSpec[]> {
  return (await loadCommands(executable)).map((Class) => describe(executable, Class));
}

/** Each executable with its description, or with the names of its subcommands. */
export async function commandSummaries(): Promise<Map<string, string>> {
  const summarize = async (executable: string): Promise<[string, string]> => {
    const specs = await specsOf(executable);
    const own = specs.find(({ words }) => words.length === 1);
    return [executable, own?.description ?? specs.map(({ words }) => words[1]).join(', ')];
  };
  return new Map(await Promise.all(executables().map(summarize)));
}
