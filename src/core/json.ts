/** Undefined if the text is not JSON. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** The fields of a JSON object. Text that is not JSON has none. */
export function parseJsonFields(text: string): Record<string, unknown> {
  return { ...Object(parseJson(text)) };
}
