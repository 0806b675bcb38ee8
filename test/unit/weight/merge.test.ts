import fc from 'fast-check';
import { expect, test } from 'vitest';
import { preloadsOf } from '../../../src/core/counting/early-hints';
import { mergeSizes } from '../../../src/core/counting/merge';
import { webRequestRecord } from '../../../src/core/counting/web-request';
import { atLeast, free, known } from '../../../src/core/counting/wire';

const SEEDED = { seed: 2026, numRuns: 1000 };
const bytes = fc.oneof(fc.integer({ min: 1, max: 20 }), fc.integer({ min: 1, max: 1e6 }));
const fromLive = fc.oneof(
  fc.tuple(bytes, fc.nat(10)).map(([size, slackBytes]) => known(size, 'content-length', { slackBytes })),
  bytes.map((size) => atLeast(size)),
  fc.constantFrom(free('hit', null), atLeast(0), atLeast(0, { evidence: 'traffic' })),
);
const fromDebugger = fc.oneof(
  fromLive,
  bytes.map((size) => known(size, 'debugger')),
);

test('a merged size is known only on positive evidence, and hides nothing that a source saw', () => {
  const property = fc.property(fromDebugger, fromLive, (...sources) => {
    const { transferBytes, minimumBytes } = mergeSizes(...sources).size;
    const having = (...kinds) => sources.filter(({ evidence }) => kinds.includes(evidence));
    const [counted] = having('counted');
    if (counted) return void expect(transferBytes).toBe(counted.transferBytes);
    expect(minimumBytes).toBe(Math.max(...sources.map((source) => source.minimumBytes)));
    const derived = having('derived').some((source) => minimumBytes <= source.minimumBytes + source.slackBytes);
    const zero = having('no-transfer').length > 0 && having('traffic', 'derived').length === 0;
    expect(transferBytes).toBe(derived || zero ? minimumBytes : null);
  });
  fc.assert(property, SEEDED);
});

const NOW = Date.UTC(2026, 0, 15, 12);
const ago = (seconds) => new Date(NOW - seconds * 1000).toUTCString();

test.each([
  ['fresh', 'is within its lifetime', { 'cache-control': 'max-age=600', date: ago(100) }],
  [
    'fresh',
    'is within its lifetime, having waited in a shared cache',
    { 'cache-control': 'max-age=600', date: ago(100), age: '40' },
  ],
  ['fresh', 'has long been unchanged', { 'last-modified': ago(1e6), date: ago(100) }],
  ['stale', 'has just been dated', { 'cache-control': 'max-age=600', date: ago(1) }],
  ['stale', 'has just come from a shared cache', { 'cache-control': 'max-age=600', date: ago(100), age: '100' }],
  ['stale', 'is past its lifetime by its Date', { 'cache-control': 'max-age=60', date: ago(100) }],
  ['stale', 'is past its lifetime by its Age', { 'cache-control': 'max-age=60', date: ago(10), age: '90' }],
  ['stale', 'has expired', { expires: ago(50), date: ago(100) }],
  ['stale', 'changed shortly before it was sent', { 'last-modified': ago(200), date: ago(100) }],
  ['stale', 'has no Date', { 'cache-control': 'max-age=600' }],
])('a cache hit is %s if it %s', (cached, _why, headers) => {
  const responseHeaders = Object.entries({ etag: '"a"', ...headers }).map(([name, value]) => ({ name, value }));
  const details = { url: 'https://a.test/', timeStamp: NOW, fromCache: true, statusCode: 200, responseHeaders };
  expect(webRequestRecord(details, {}).cached).toBe(cached);
});

test('Early Hints name the files that Chrome preloads, however the header is spelled', () => {
  const link = [
    '</a.js>; rel=preload; as=script',
    '<b,c.css>;AS="style";Rel="preload"; title="x, <y>"',
    '<https://cdn.test/m.js#top>; rel=modulepreload',
    '<https://cdn.test>; rel=preconnect',
    '</no-kind>; rel=preload',
    '<data:,x>; rel=preload; as=image',
  ];
  expect(Object.fromEntries(preloadsOf(link.join(', '), 'https://a.test/shop/'))).toEqual({
    'https://a.test/a.js': 'script',
    'https://a.test/shop/b,c.css': 'stylesheet',
    'https://cdn.test/m.js': 'script',
  });
});
