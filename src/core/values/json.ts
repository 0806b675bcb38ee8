import { isBranch } from './preview';
import type { ErrorValue, Value } from './value';

export type Json = null | boolean | number | string | Json[] | { [key: string]: Json };

const fields = (entries: [string, Value][]): Record<string, Json> =>
  Object.fromEntries(entries.map(([key, item]) => [key, toJson(item)]));

export const errorToJson = ({ name, message, stack, entries }: ErrorValue): Record<string, Json> => ({
  name,
  message,
  stack,
  ...fields(entries),
});

/** Plain JSON for what is plain JSON. Anything else becomes an object whose `$type` names it. */
export function toJson(value: Value): Json {
  if (typeof value !== 'object' || value === null) return value;
  if (!isBranch(value)) {
    const { kind, ...rest } = value;
    return kind === 'undefined' ? { $type: kind } : { $type: kind, ...rest };
  }
  const omitted: Record<string, Json> = value.omitted ? { $omitted: value.omitted } : {};
  switch (value.kind) {
    case 'object':
      return { ...fields(value.entries), ...omitted };
    case 'error':
      return { $type: 'error', ...errorToJson(value), ...omitted };
    case 'map':
      return { $type: value.name, entries: value.entries.map((pair) => pair.map(toJson)), ...omitted };
    case 'list': {
      const items = value.items.map(toJson);
      if (value.name !== 'Array') return { $type: value.name, items, ...omitted };
      return value.omitted ? [...items, omitted] : items;
    }
  }
}

/** Whether JSON can say all of the value. */
export function isPlain(value: Value): boolean {
  if (typeof value !== 'object' || value === null) return true;
  if (value.kind === 'list') return value.name === 'Array' && !value.omitted && value.items.every(isPlain);
  return value.kind === 'object' && !value.omitted && value.entries.every(([, item]) => isPlain(item));
}
