import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readReply } from '../../../src/core/scripts/read-reply';
import { serialize } from '../../../src/core/scripts/reply';
import { Encoder } from '../../../src/core/values/encode';
import { isPlain, toJson } from '../../../src/core/values/json';
import { fullText, preview } from '../../../src/core/values/preview';

const SEEDED = { seed: 20261221, numRuns: 500 };

/** The way that a value takes from a frame to the popup. */
const carry = (value) =>
  readReply(serialize({ ending: { ok: true, value: new Encoder().value(value), cut: false }, logs: [] })).ending.value;

const LEAVES = {
  undefined: () => undefined,
  number: Number,
  bigint: BigInt,
  date: (text) => new Date(text),
  regexp: (text) => new RegExp(text.slice(1, text.lastIndexOf('/')), text.slice(text.lastIndexOf('/') + 1)),
};

/** The product only shows values, so the inverse of encoding lives here. */
function decode(value, ancestors = []) {
  if (typeof value !== 'object' || value === null) return value;
  if (value.kind === 'cycle') return ancestors.at(-value.up);
  if (value.kind in LEAVES) return LEAVES[value.kind](value.text);
  const Kind = globalThis[value.name];
  if (value.kind === 'list' && Kind !== Array && Kind !== Set)
    return Kind.from(value.items.map((item) => decode(item)));
  const made = new Kind();
  const inner = (item) => decode(item, [...ancestors, made]);
  for (const item of value.items ?? []) made[Kind === Set ? 'add' : 'push'](inner(item));
  for (const [key, item] of value.entries ?? []) {
    if (Kind === Map) made.set(inner(key), inner(item));
    else Object.defineProperty(made, key, { value: inner(item), enumerable: true });
  }
  return made;
}

/** Equality that also sees the order of keys and members. */
function ordered(value) {
  if (value instanceof Map || value instanceof Set) return [value.constructor.name, [...value].map(ordered)];
  if (Array.isArray(value)) return value.map(ordered);
  const isObject = value && Object.getPrototypeOf(value) === Object.prototype;
  return isObject ? ['Object', Object.entries(value).map(ordered)] : value;
}

const text = fc.oneof(
  fc.string({ unit: 'binary' }),
  fc.constantFrom('__proto__', 'kind', 'toJSON', '\ud800', 'nodeType'),
);
const anything = fc.anything({
  key: text,
  values: [text, fc.double(), fc.boolean(), fc.bigInt(), fc.date(), fc.constantFrom(null, undefined, -0, /a\/b/giu)],
  withMap: true,
  withSet: true,
  withTypedArray: true,
});

test('a value keeps its kind, content and order', () => {
  fc.assert(
    fc.property(anything, (value) => void expect(ordered(decode(carry(value)))).toEqual(ordered(value))),
    SEEDED,
  );
});

test('a cycle comes back as the same cycle', () => {
  const link = fc.property(fc.integer({ min: 1, max: 20 }), fc.nat(), (length, pick) => {
    const chain = Array.from({ length }, (_, id) => ({ id }));
    for (const [i, node] of chain.entries()) node.next = new Map([['to', [chain[i + 1] ?? chain[pick % length]]]]);
    const copies = [decode(carry(chain[0]))];
    while (copies.length <= length) copies.push(copies.at(-1).next.get('to')[0]);
    expect(copies.at(-1)).toBe(copies[pick % length]);
  });
  fc.assert(link, SEEDED);
});

test('JSON stays the same JSON', () => {
  const same = fc.property(fc.json(), (json) => {
    const value = carry(JSON.parse(json));
    expect(isPlain(value)).toBe(true);
    expect(JSON.stringify(toJson(value))).toBe(JSON.stringify(JSON.parse(json)));
  });
  fc.assert(same, SEEDED);
});

test('every UTF-16 unit arrives, in text that holds no surrogate or noncharacter', () => {
  const all = Array.from({ length: 0x10000 }, (_, unit) => String.fromCharCode(unit)).join('');
  expect(carry(all)).toBe(all);
  expect(serialize(all)).not.toMatch(/[\ud800-\udfff\ufdd0-\ufdef\ufffe\uffff]/);
});

test('a preview keeps to its length, and is the whole text where that fits', () => {
  const fits = fc.property(anything, (original) => {
    const value = carry(original);
    const line = preview(value, 40);
    expect(line.length).toBeLessThanOrEqual(41);
    if (line.length <= 40) expect(line).toBe(fullText(value));
  });
  fc.assert(fits, SEEDED);
});

test('a damaged answer is refused, or is safe to show', () => {
  const sound = serialize({
    ending: { ok: true, value: new Encoder().value({ a: new Map([[1n, [new Error('x')]]]) }), cut: false },
    logs: [],
  });
  const damaged = fc.property(
    fc.nat(sound.length),
    fc.nat(30),
    fc.oneof(fc.json(), fc.string()),
    (at, drop, insert) => {
      const answer = readReply(sound.slice(0, at) + insert + sound.slice(at + drop));
      if (answer?.ending.ok) expect(fullText(answer.ending.value)).toBeTypeOf('string');
    },
  );
  fc.assert(damaged, { ...SEEDED, numRuns: 600 });
  const list = '{"kind":"list","name":"Array","omitted":0,"items":[';
  const deep = `{"logs":[],"ending":{"ok":true,"cut":false,"value":${list.repeat(50_000)}${']}'.repeat(50_000)}}}`;
  for (const answer of [null, 7, '', deep]) expect(readReply(answer)).toBeNull();
});
