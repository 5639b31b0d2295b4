// Checks the values of options. Each function returns undefined for an option that was not given.
import { Failure } from '../../core/failure.ts';

export function nonEmpty(option: string, value: string | undefined): string | undefined {
  if (value?.trim() !== '') return value;
  throw new Failure('usage', `${option} is empty`, { hint: 'Give it some text, or leave it out' });
}

export function numberOf(option: string, value: string | undefined): number | undefined {
  if (value === undefined) return undefined;
  if (/^\d+(\.\d+)?$/.test(value)) return Number(value);
  throw new Failure('usage', `${option} needs a number, not "${value}"`, { hint: `Write it like ${option} 10` });
}

export function countOf(option: string, value: string | undefined, least: number): number | undefined {
  if (value === undefined) return undefined;
  if (/^\d{1,9}$/.test(value) && Number(value) >= least) return Number(value);
  const message = `${option} needs a whole number, ${least} or more, not "${value}"`;
  throw new Failure('usage', message, { hint: `Write it like ${option} 3` });
}
