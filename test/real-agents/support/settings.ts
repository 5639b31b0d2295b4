// What each agent needs to run with no account, no updates and no telemetry, against a model at `url`.

export const environmentFor = (url: string) => ({
  ANTHROPIC_BASE_URL: url,
  ANTHROPIC_AUTH_TOKEN: 'dummy',
  CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC: '1',
  CLAUDE_CODE_MAX_RETRIES: '0',
  DISABLE_AUTOUPDATER: '1',
  DISABLE_TELEMETRY: '1',
  MOCK_KEY: 'dummy',
  GOOGLE_GEMINI_BASE_URL: url,
  GEMINI_API_KEY: 'dummy',
  OPENCODE_DISABLE_AUTOUPDATE: '1',
  OPENCODE_DISABLE_MODELS_FETCH: '1',
  OPENCODE_DISABLE_LSP_DOWNLOAD: '1',
  OPENCODE_DISABLE_DEFAULT_PLUGINS: '1',
  npm_config_offline: 'true',
});

/** Files in HOME. Each agent keeps its own permission rules and sandbox, and trusts no folder yet. */
export const filesFor = (url: string) => ({
  '.claude.json': JSON.stringify({ hasCompletedOnboarding: true, theme: 'dark' }),
  // The default mode, auto, needs a check on Anthropic's own server.
  '.claude/settings.json': JSON.stringify({ permissions: { defaultMode: 'default' } }),
  '.codex/config.toml': `model_provider = "mock"
check_for_update_on_startup = false
analytics.enabled = false
feedback.enabled = false
features.daemon_updates = false

[model_providers.mock]
name = "mock"
base_url = "${url}/v1"
env_key = "MOCK_KEY"
wire_api = "responses"
`,
  '.gemini/settings.json': JSON.stringify({
    security: { auth: { selectedType: 'gemini-api-key' } },
    general: { enableAutoUpdate: false, enableAutoUpdateNotification: false },
    privacy: { usageStatisticsEnabled: false },
    telemetry: { enabled: false },
  }),
  '.config/opencode/opencode.json': JSON.stringify({
    autoupdate: false,
    share: 'disabled',
    model: 'mock/m',
    provider: {
      mock: { npm: '@ai-sdk/openai-compatible', options: { baseURL: `${url}/v1`, apiKey: 'dummy' }, models: { m: {} } },
    },
  }),
});
