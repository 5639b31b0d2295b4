import type { Host } from '../core/host.ts';
import type { CliName, ProviderName } from './catalog.ts';

/** Who writes a message. */
export type Model = {
  /** As the `model` setting would spell it. */
  name: string;
  /** False if it was found in the environment or on PATH. */
  chosenByUser: boolean;
} & (
  | { kind: 'builtin' }
  | { kind: 'command'; command: string }
  | { kind: 'cli'; cli: CliName; id: string | undefined }
  | {
      kind: 'api';
      provider: ProviderName;
      id: string;
      baseUrl: string;
      key?: string;
      keyCommand?: string;
      /** From the environment, with names in lower case. */
      headers: Record<string, string>;
    }
);

export type ModelOf<Kind extends Model['kind']> = Extract<Model, { kind: Kind }>;

/** One try at a reply. */
export interface ModelCall<Kind extends Model['kind']> {
  host: Host;
  model: ModelOf<Kind>;
  prompt: string;
  key: string | undefined;
  /** The limit on the reply's tokens. The model's thinking counts against it. */
  maxTokens: number;
  /** The optional parameters that earlier tries were refused for. */
  rejected: ReadonlySet<string>;
  signal: AbortSignal;
  debug(title: string, text: string): void;
}
