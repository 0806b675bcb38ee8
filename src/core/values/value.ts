/** Any JavaScript value as JSON. What JSON can say stands for itself; the rest is tagged, and keys keep their order. */
export type Value =
  | null
  | boolean
  | number
  | string
  | TextValue
  | CutString
  | CycleValue
  | ListValue
  | MapValue
  | ObjectValue
  | ErrorValue;

/** `number` is NaN, an infinity or -0. `unreadable` is a getter that threw, and `cut` lies beyond the depth limit. */
export const TEXT_KINDS = [
  'undefined',
  'number',
  'bigint',
  'symbol',
  'date',
  'regexp',
  'function',
  'node',
  'opaque',
  'unreadable',
  'cut',
] as const;

export interface TextValue {
  kind: (typeof TEXT_KINDS)[number];
  text: string;
}

export interface CutString {
  kind: 'string';
  text: string;
  omitted: number;
}

/** Stands for the container that is `up` levels above it. */
export interface CycleValue {
  kind: 'cycle';
  up: number;
}

interface Container {
  /** The constructor's name. */
  name: string;
  /** How many members were left out at the size limit. */
  omitted: number;
}

/** An array, a set, a typed array, a buffer's bytes or a DOM collection. */
export interface ListValue extends Container {
  kind: 'list';
  items: Value[];
}

export interface MapValue extends Container {
  kind: 'map';
  entries: [Value, Value][];
}

export interface ObjectValue extends Container {
  kind: 'object';
  entries: [string, Value][];
}

export interface ErrorValue extends Container {
  kind: 'error';
  message: string;
  stack: string;
  /** `cause`, `errors` and whatever else was put on the error. */
  entries: [string, Value][];
}

export interface Limits {
  values: number;
  characters: number;
  depth: number;
}

export const LIMITS: Limits = { values: 1_000_000, characters: 10_000_000, depth: 100 };

export const CUT_NOTICE = 'The result was cut at the limit: 1,000,000 values, 10,000,000 characters or 100 levels.';

export const errorValue = (name: string, message: string, stack = ''): ErrorValue => ({
  kind: 'error',
  name,
  message,
  stack,
  entries: [],
  omitted: 0,
});
