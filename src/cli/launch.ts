import { join } from 'node:path';

/** What each file in bin/ calls. */
export async function launch(executable: string): Promise<void> {
  const { main }: typeof import('./main.ts') = require(join(__dirname, 'main.cjs'));
  process.exitCode = await main(executable, process.argv.slice(2));
}
