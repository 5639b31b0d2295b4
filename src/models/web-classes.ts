// The first use of Headers, FormData or Response makes Node load its whole fetch, which takes as long as Node's own
// start. The SDKs only pass these to the fetch that we give them, so the little that they call is supplied here.

class PlainHeaders extends Map<string, string> {
  override get(name: string): string | undefined {
    return super.get(name.toLowerCase());
  }

  override delete(name: string): boolean {
    return super.delete(name.toLowerCase());
  }

  append(name: string, value: string): void {
    this.set(name.toLowerCase(), value);
  }
}

/** For the rest of this process, in which nothing else uses them. */
export function usePlainWebClasses(): void {
  const classes = { Headers: PlainHeaders, FormData: class {} };
  for (const [name, value] of Object.entries(classes)) Object.defineProperty(globalThis, name, { value });
}

export function jsonResponse(text: string): Response {
  const headers = new PlainHeaders([['content-type', 'application/json']]);
  return { ok: true, status: 200, headers, json: async () => JSON.parse(text) } as unknown as Response;
}
