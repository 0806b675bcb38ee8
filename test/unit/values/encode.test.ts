import { runInNewContext } from 'node:vm';
import { expect, test } from 'vitest';
import { Encoder } from '../../../src/core/values/encode';
import { errorToJson, toJson } from '../../../src/core/values/json';
import { gridOf, preview } from '../../../src/core/values/preview';

const encode = (value) => new Encoder().value(value);

test.each([
  [new Set([1n, Number.NaN, -0]), 'Set(3) {1n, NaN, 0}'],
  [new Uint8Array([1, 2]).buffer, 'ArrayBuffer(2) [1, 2]'],
  [new DataView(new Uint8Array([1, 2, 3]).buffer, 1), 'DataView(2) [2, 3]'],
  [new Date(Number.NaN), 'Date(Invalid Date)'],
  [
    new (class Point {
      x = 1;
    })(),
    'Point {x: 1}',
  ],
  [Object.assign(Object.create(null), { 'a b': Symbol('s') }), '{"a b": Symbol(s)}'],
  [[Promise.resolve(), new WeakMap(), [1].values()], '[Promise, WeakMap, Array Iterator]'],
  [new URL('https://example.com/a'), 'URL(https://example.com/a)'],
  [Object(1n), 'BigInt(1)'],
  [new URLSearchParams('a=1'), 'URLSearchParams(1) {"a" => "1"}'],
  [
    runInNewContext('[new Map([[1, /x/g]]), new TypeError("t"), x => x]'),
    '[Map(1) {1 => /x/g}, TypeError: t, ƒ x => x]',
  ],
  [{ nodeType: 1, ownerDocument: null }, '{nodeType: 1, ownerDocument: null}'],
])('value %# is described as what it is', (value, expected) => {
  expect(preview(encode(value))).toBe(expected);
});

test('a getter or a proxy that throws spoils only itself', () => {
  const { proxy, revoke } = Proxy.revocable({}, {});
  revoke();
  const value = {
    a: 1,
    get b() {
      throw new Error('no');
    },
    proxy,
    z: 2,
  };
  expect(toJson(encode(value))).toEqual({
    a: 1,
    b: { $type: 'unreadable', text: 'Error: no' },
    proxy: { $type: 'unreadable', text: expect.stringContaining('revoked') },
    z: 2,
  });
});

test('an error with a getter that throws keeps its other fields', () => {
  const error = Object.defineProperty(new TypeError('kept'), 'stack', {
    get() {
      throw new Error('no');
    },
  });
  expect(new Encoder().error(error)).toMatchObject({ name: 'TypeError', message: 'kept', stack: '[Threw Error: no]' });
});

test('an object that occurs twice is no cycle', () => {
  const shared = { a: 1 };
  expect(toJson(encode([shared, shared]))).toEqual([{ a: 1 }, { a: 1 }]);
});

test.each([
  ['text', { name: 'NonError', message: 'text', stack: '', thrown: 'text' }],
  [null, { name: 'NonError', message: 'null', thrown: null }],
  [{ code: 7 }, { name: 'NonError', message: '{code: 7}', thrown: { code: 7 } }],
  [
    { name: 'Http', message: 'gone', cause: 410 },
    { name: 'Http', message: 'gone', cause: 410 },
  ],
  [new DOMException('late', 'TimeoutError'), { name: 'TimeoutError', message: 'late' }],
  [new RangeError('outer', { cause: new Error('inner') }), { name: 'RangeError', cause: { message: 'inner' } }],
  [new AggregateError([new Error('one')], 'all'), { message: 'all', errors: [{ message: 'one' }] }],
])('thrown value %# keeps what it says', (thrown, expected) => {
  expect(errorToJson(new Encoder().error(thrown))).toMatchObject(expected);
});

test.each([
  [
    [1, 2, 3, 4, 5, 6],
    [1, 2, 3, 4, { $omitted: 2 }],
  ],
  ['x'.repeat(12), { $type: 'string', text: 'x'.repeat(10), omitted: 2 }],
  [[[[1]]], [[{ $type: 'cut', text: 'Array' }]]],
])('value %# is cut at its limit, and says so', (value, expected) => {
  const encoder = new Encoder({ values: 5, characters: 10, depth: 2 });
  expect(toJson(encoder.value(value))).toEqual(expected);
  expect(encoder.cut).toBe(true);
});

test('values with no end are cut', () => {
  const endless = () => ({
    get a() {
      return endless();
    },
    get b() {
      return endless();
    },
  });
  for (const value of [endless(), new Array(2 ** 32 - 1)]) {
    const encoder = new Encoder({ values: 10_000, characters: 1e6, depth: 100 });
    encoder.value(value);
    expect(encoder.cut).toBe(true);
  }
});

test('only a list of objects is a table, with the keys of all its rows', () => {
  expect(gridOf(encode([{ b: 1 }, { a: 2, b: 3 }])).columns).toEqual(['b', 'a']);
  for (const value of [[], [{}], [{ a: 1 }, 2], { a: 1 }]) expect(gridOf(encode(value))).toBeNull();
});
