/** The size of the lines in UTF-8, each with its newline. */
export function sizeOf(lines: readonly string[]): number {
  return lines.reduce((size, line) => size + Buffer.byteLength(line) + 1, 0);
}

/** As many of the first lines as fit. */
export function takeLines(lines: readonly string[], room: number): string[] {
  let size = 0;
  const end = lines.findIndex((line) => {
    size += Buffer.byteLength(line) + 1;
    return size > room;
  });
  return end < 0 ? [...lines] : lines.slice(0, end);
}

/** Cuts text to `room` bytes, between characters, and marks the cut. */
export function clip(text: string, room: number): string {
  if (Buffer.byteLength(text) <= room) return text;
  const start = Buffer.from(text).subarray(0, Math.max(0, room - Buffer.byteLength('…')));
  return `${new TextDecoder().decode(start, { stream: true })}…`;
}
