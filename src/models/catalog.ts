export interface Provider {
  defaultId: string;
  baseUrl: string;
  /** The variable with which the provider's own tools are pointed elsewhere. */
  urlVariable: string;
  /** If no model is set, a key in one of these variables selects this provider. */
  keyVariables: string[];
  /** Holds a token that is sent as `Authorization: Bearer`. */
  tokenVariable?: string;
  /** Holds more headers, as lines of `Name: value`. */
  headersVariable?: string;
}

/** In the order in which they are tried when no model is set. */
export const PROVIDERS = {
  openai: {
    defaultId: 'gpt-6-luna',
    baseUrl: 'https://api.openai.com/v1',
    urlVariable: 'OPENAI_BASE_URL',
    keyVariables: ['OPENAI_API_KEY'],
  },
  gemini: {
    defaultId: 'gemini-flash-lite-latest',
    baseUrl: 'https://generativelanguage.googleapis.com',
    urlVariable: 'GOOGLE_GEMINI_BASE_URL',
    keyVariables: ['GEMINI_API_KEY', 'GOOGLE_API_KEY'],
  },
  anthropic: {
    defaultId: 'claude-haiku-5-5',
    baseUrl: 'https://api.anthropic.com',
    urlVariable: 'ANTHROPIC_BASE_URL',
    keyVariables: ['ANTHROPIC_API_KEY'],
    tokenVariable: 'ANTHROPIC_AUTH_TOKEN',
    headersVariable: 'ANTHROPIC_CUSTOM_HEADERS',
  },
  ollama: {
    defaultId: 'llama3.2',
    baseUrl: 'http://127.0.0.1:11434',
    urlVariable: 'OLLAMA_HOST',
    keyVariables: [],
    tokenVariable: 'OLLAMA_API_KEY',
  },
} satisfies Record<string, Provider>;

export type ProviderName = keyof typeof PROVIDERS;

/** The CLIs that can run with their tools off. Codex is left out, as no flag is known to turn off all its tools. */
export const CLIS_WITHOUT_TOOLS = ['claude', 'gemini', 'opencode', 'llm'] as const;
export const CLIS = [...CLIS_WITHOUT_TOOLS, 'codex'] as const;

export type CliName = (typeof CLIS)[number];
