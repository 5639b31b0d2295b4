import { HOUR_MS, type StateChange } from '../../agents/sessions/session-file.ts';
import type { AgentState } from '../../api/agents.ts';
import type { Colors } from '../toolkit/style.ts';
import { AGENT_STYLES } from './cells.ts';

/** The bar for each state, most important first. The bars differ in height, so that they can be read without colour. */
const BARS: [AgentState, string][] = [
  ['waiting', '▄'],
  ['failed', '▂'],
  ['busy', '▇'],
  ['done', '▁'],
];

/** An agent's last hour, ending at the right. Each character shows the most important state in its span of time. */
export function timelineCell(changes: readonly StateChange[], width: number, colors: Colors): string {
  const span = HOUR_MS / width;
  const first = Date.now() - HOUR_MS;
  const slots = Array.from({ length: width }, (_, slot) => {
    const start = first + slot * span;
    const states = changes
      .filter(({ time }, index) => time <= start + span && (changes[index + 1]?.time ?? Infinity) > start)
      .map(({ state }) => state);
    // The last character shows the present state, so that it agrees with the Agent column.
    const shown = slot === width - 1 && states.at(-1) !== 'idle' ? states.slice(-1) : states;
    return BARS.find(([state]) => shown.includes(state));
  });
  if (!slots.some(Boolean)) return '';
  return slots.map((bar) => (bar ? colors[AGENT_STYLES[bar[0]].color](bar[1]) : colors.dim('·'))).join('');
}
