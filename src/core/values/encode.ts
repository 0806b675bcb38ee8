import { describe, isError, itemsOf, keysOf, nameOf, pairsOf } from './inspect';
import { preview } from './preview';
import { type ErrorValue, errorValue, LIMITS, type Limits, type Value } from './value';

const ERROR_FIELDS = ['name', 'message', 'stack'];
const ERROR_TEXT_LENGTH = 100_000;

function reasonOf(thrown: unknown): string {
  try {
    return String(thrown).slice(0, 200);
  } catch {
    // Even turning it into text throws, so there is nothing more to say of it.
    return 'an error';
  }
}

function textOf(error: object, field: string): string {
  try {
    return String(error[field as keyof object] ?? '').slice(0, ERROR_TEXT_LENGTH);
  } catch (thrown) {
    return `[Threw ${reasonOf(thrown)}]`;
  }
}

/** Encodes values within one budget. It never throws, whatever getters and proxies do. */
export class Encoder {
  /** Whether anything was left out. */
  cut = false;
  private readonly left: Limits;
  private readonly ancestors: object[] = [];

  constructor(limits: Limits = LIMITS) {
    this.left = { ...limits };
  }

  value(value: unknown): Value {
    return this.read(() => value);
  }

  /** Whatever was thrown, as an error. A value with no message of its own is kept under `thrown`. */
  error(thrown: unknown): ErrorValue {
    const value = this.value(thrown);
    if (typeof value === 'object' && value?.kind === 'error') return value;
    const entries = typeof value === 'object' && value?.kind === 'object' ? value.entries : [];
    const [name, message, stack] = ERROR_FIELDS.map((field) => entries.find(([key]) => key === field)?.[1]);
    if (typeof message !== 'string') {
      const text = typeof value === 'string' ? value : preview(value, 1000);
      return { ...errorValue('NonError', text), entries: [['thrown', value]] };
    }
    return {
      ...errorValue(typeof name === 'string' ? name : 'NonError', message, typeof stack === 'string' ? stack : ''),
      entries: entries.filter(([key]) => !ERROR_FIELDS.includes(key)),
    };
  }

  private read(get: () => unknown): Value {
    this.left.values--;
    let value: Value;
    try {
      value = this.encode(get());
    } catch (error) {
      value = { kind: 'unreadable', text: reasonOf(error) };
    }
    if (typeof value === 'object' && value && 'text' in value) this.left.characters -= value.text.length;
    return value;
  }

  private encode(value: unknown): Value {
    if (value === null || typeof value === 'boolean') return value;
    if (value === undefined) return { kind: 'undefined', text: 'undefined' };
    if (typeof value === 'string') return this.string(value);
    if (typeof value === 'bigint') return { kind: 'bigint', text: String(value) };
    if (typeof value === 'symbol') return { kind: 'symbol', text: String(value) };
    if (typeof value !== 'number') return describe(value) ?? this.nested(value);
    if (Object.is(value, -0)) return { kind: 'number', text: '-0' };
    return Number.isFinite(value) ? value : { kind: 'number', text: String(value) };
  }

  private string(text: string): Value {
    const room = Math.max(0, this.left.characters);
    if (text.length > room) {
      this.cut = true;
      return { kind: 'string', text: text.slice(0, room), omitted: text.length - room };
    }
    this.left.characters -= text.length;
    return text;
  }

  private nested(object: object): Value {
    const index = this.ancestors.indexOf(object);
    if (index >= 0) return { kind: 'cycle', up: this.ancestors.length - index };
    if (this.ancestors.length >= this.left.depth) {
      this.cut = true;
      return { kind: 'cut', text: nameOf(object) };
    }
    this.ancestors.push(object);
    try {
      return this.container(object);
    } finally {
      this.ancestors.pop();
    }
  }

  private container(object: object): Value {
    const name = nameOf(object);
    const list = itemsOf(object);
    if (list) {
      const [items, omitted] = this.members(list.length, (i) => this.read(() => list[i]));
      return { kind: 'list', name, items, omitted };
    }
    const pairs = pairsOf(object);
    if (pairs) {
      const pair = (i: number): [Value, Value] => [this.value(pairs[i]?.[0]), this.value(pairs[i]?.[1])];
      const [entries, omitted] = this.members(pairs.length, pair);
      return { kind: 'map', name, entries, omitted };
    }
    if (!isError(object)) return { kind: 'object', name, ...this.properties(object, keysOf(object)) };
    const error = errorValue(textOf(object, 'name'), textOf(object, 'message'), textOf(object, 'stack'));
    this.left.characters -= error.message.length + error.stack.length;
    const keys = Object.getOwnPropertyNames(object).filter((key) => !ERROR_FIELDS.includes(key));
    return { ...error, ...this.properties(object, keys) };
  }

  private properties(object: object, keys: string[]): { entries: [string, Value][]; omitted: number } {
    const [entries, omitted] = this.members(keys.length, (i): [string, Value] => {
      const key = keys[i] as string;
      this.left.characters -= key.length;
      return [key, this.read(() => object[key as keyof object])];
    });
    return { entries, omitted };
  }

  private members<Member>(count: number, at: (index: number) => Member): [Member[], number] {
    const members: Member[] = [];
    for (let i = 0; i < count && this.left.values > 0 && this.left.characters > 0; i++) members[i] = at(i);
    this.cut ||= members.length < count;
    return [members, count - members.length];
  }
}
