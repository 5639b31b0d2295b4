/** What Claude Code tells its status-line command. */
export interface StatusLineInput {
  directory?: string;
  model?: string;
  contextUsed?: number;
}

/** Undefined unless the text is a whole JSON object. */
export function parseStatusLineInput(text: string): StatusLineInput | undefined {
  if (!text.trimStart().startsWith('{')) return undefined;
  try {
    const { cwd, workspace, model, context_window } = JSON.parse(text.trim());
    const used = context_window?.used_percentage;
    return {
      directory: [workspace?.current_dir, cwd].find((value) => typeof value === 'string'),
      model: [model?.display_name, model?.id].find((value) => typeof value === 'string'),
      contextUsed: typeof used === 'number' ? used : undefined,
    };
  } catch {
    return undefined;
  }
}
