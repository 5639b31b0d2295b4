import { expect, test } from 'vitest';
import { colorsFor } from '../../../src/terminal/toolkit/style.ts';
import { taskNotes, taskTable } from '../../../src/terminal/views/tasks.ts';

test.for([40, 160])('a summary of %i columns gives the command that takes a landing back, once', (width) => {
  const next = 'git -C /home/me/projects/shop revert 9d41b2e';
  const rows = [{ task: 'Add a page', branch: 'page', line: 1, status: 'merged', retries: 0, refused_tools: [], next }];
  const colors = colorsFor(1, { NO_COLOR: '1' });
  const table = taskTable(rows, { final: true, width, colors });
  expect([...table, ...taskNotes(rows, table, colors)].filter((line) => line.includes(next))).toHaveLength(1);
});
