const SPECIFIER = /%(?:\((\w+)\))?([-+ 0#]*)(\d{0,4})(?:\.(\d{1,2}))?(.?)/gs;
const RADIXES: Record<string, number> = { d: 10, i: 10, o: 8, x: 16 };

/** Jinja's `format` filter, which follows C's `printf`: `"%03d" | format(7)` is `007`. Throws for a wrong argument. */
export function format(template: string, args: readonly unknown[]): string {
  const fields = args[0] instanceof Map ? args[0] : undefined;
  let next = 0;
  const fill = (specifier: string, key: string | undefined, ...rest: string[]): string => {
    const [flags = '', width, precision, conversion = ''] = rest;
    if (conversion === '%') return '%';
    const value = key === undefined ? args[next++] : fields?.get(key);
    if (value === undefined) throw new Error(`format has no value for ${specifier}`);
    const places = precision === undefined ? undefined : Number(precision);
    const pad = (text: string) => (flags.includes('-') ? text.padEnd(Number(width)) : text.padStart(Number(width)));
    if (conversion === 's') return pad(String(value).slice(0, places));

    const digits = typeof value === 'number' ? digitsOf(Math.abs(value), conversion, places) : undefined;
    if (digits === undefined) throw new Error(`format cannot write ${JSON.stringify(String(value))} as ${specifier}`);
    const sign = Number(value) < 0 ? '-' : (['+', ' '].find((flag) => flags.includes(flag)) ?? '');
    const prefix = sign + (flags.includes('#') && /[ox]/i.test(conversion) ? `0${conversion}` : '');
    const hasZeros = flags.includes('0') && !flags.includes('-');
    return pad(prefix + digits.padStart(hasZeros ? Number(width) - prefix.length : 0, '0'));
  };
  return template.replace(SPECIFIER, fill);
}

function digitsOf(value: number, conversion: string, places = 6): string | undefined {
  if (/[XEF]/.test(conversion)) return digitsOf(value, conversion.toLowerCase(), places)?.toUpperCase();
  if (conversion === 'f') return value.toFixed(places);
  if (conversion === 'e') return value.toExponential(places).replace(/(?<=e[-+])\d$/, '0$&');
  const radix = RADIXES[conversion];
  return radix && Number.isInteger(value) ? value.toString(radix) : undefined;
}
