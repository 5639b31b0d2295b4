/**
 * The local ref that the first matching fetch refspec gives a remote's ref. Undefined if no refspec matches, or a
 * negative one does.
 */
export function mapThroughRefspecs(refspecs: readonly string[], ref: string): string | undefined {
  const isExcluded = refspecs.some((refspec) => refspec.startsWith('^') && match(refspec.slice(1), ref) !== undefined);
  for (const refspec of isExcluded ? [] : refspecs) {
    const [source = '', destination] = refspec.replace(/^\+/, '').split(':');
    const starred = match(source, ref);
    if (destination && starred !== undefined) return destination.replace('*', () => starred);
  }
  return undefined;
}

/** What the pattern's `*` stands for in the ref: empty if it has no `*`, and undefined if it does not match. */
function match(pattern: string, ref: string): string | undefined {
  const [start = '', end] = pattern.split('*');
  if (end === undefined) return pattern === ref ? '' : undefined;
  const fits = ref.length >= start.length + end.length && ref.startsWith(start) && ref.endsWith(end);
  return fits ? ref.slice(start.length, ref.length - end.length) : undefined;
}
