import type { StatusLineInput } from '../../agents/status-line-input.ts';
import type { Entry } from '../../overview/list/entry.ts';
import type { Colors } from '../toolkit/style.ts';
import { oneLine, words } from '../toolkit/text.ts';
import { agentCell, distanceCell, nameCell, troubleOf } from './cells.ts';
import { symbolsCell } from './symbols.ts';

export function statusLine(entry: Entry | undefined, input: StatusLineInput | undefined, colors: Colors): string {
  const { bold, dim } = colors;
  const used = input?.contextUsed !== undefined && `${Math.round(input.contextUsed)}% context`;
  const model = words([oneLine(input?.model), used]);
  if (!entry) return model && dim(model);
  const { row } = entry;
  return words(
    [
      words([oneLine(row.marker), bold(nameCell(entry)), symbolsCell(row, colors)]),
      words([distanceCell(row.base, colors), distanceCell(row.remote, colors, '⇡⇣')]),
      troubleOf(entry, colors).join(', '),
      // An agent's own status line need not say what the agent is doing.
      !input && agentCell(row, colors),
      model && dim(model),
    ],
    '  ',
  );
}
