import fc from 'fast-check';
import { expect, test } from 'vitest';
import { initiatorChain, initiatorOf, initiatorTree } from '../../../src/core/report/initiators';
import { PAGE, report, row, SCRIPT } from '../../support/reports';

const at = (path) => new URL(path, PAGE).href;
const by = (path, type = 'script') => ({ initiator: { type, url: at(path), line: 1 } });
const inOrder = (rows) => report(rows.map((each, startMs) => ({ ...each, startMs })));
const DOCUMENT = { type: 'document' };
const chainOf = (made, path) =>
  initiatorChain(
    made,
    made.requests.findLast(({ url }) => url === at(path)),
  ).map(({ url }) => new URL(url).pathname);

const site = inOrder([
  row('/old', 100, { ...DOCUMENT, redirectUrl: PAGE }),
  row('/', 1000, DOCUMENT),
  row('/tags', 200, { ...SCRIPT, ...by('/', 'parser'), redirectUrl: at('/tags.js') }),
  row('/tags.js', 3000, SCRIPT),
  row('/app.css', 2000, { type: 'stylesheet', ...by('/', 'parser') }),
  row('/font.woff2', 9000, { type: 'font', ...by('/app.css', 'parser') }),
  row('/', 50, { type: 'fetch', ...by('/tags') }),
  row('/ad', 500, { ...DOCUMENT, ...by('/tags'), context: 'frame', contextUrl: at('/ad') }),
  row('/banner.png', 40_000, { context: 'frame', contextUrl: at('/ad') }),
  row('/worker.js', 700, { ...SCRIPT, ...by('/', 'script'), context: 'worker', contextUrl: at('/worker.js') }),
  row('/data', null, { type: 'fetch', context: 'worker', contextUrl: at('/worker.js') }),
  row('/stray.png', 10, by('/never-loaded.js')),
]);

test.each([
  ['a style sheet’s font', '/font.woff2', ['/old', '/', '/app.css', '/font.woff2']],
  ['a frame that a redirected script added', '/banner.png', ['/old', '/', '/tags', '/tags.js', '/ad', '/banner.png']],
  ['a worker’s fetch', '/data', ['/old', '/', '/worker.js', '/data']],
  ['a request whose initiator was not recorded', '/stray.png', ['/old', '/', '/stray.png']],
])('the chain of %s leads up to the document', (_name, path, chain) => {
  expect(chainOf(site, path)).toEqual(chain);
});

test('a tag manager is charged for all that it loads', () => {
  const [root, ...otherRoots] = initiatorTree(site);
  expect(otherRoots).toEqual([]);
  expect(root.totals).toEqual(site.totals);
  const [heaviest] = root.children[0].children;
  expect(heaviest.row.url).toBe(at('/tags'));
  expect(heaviest.totals).toMatchObject({ transferBytes: 200 + 3000 + 50 + 500 + 40_000, requests: 5 });
});

test('any initiators and redirects, loops included, put every request in the tree once', () => {
  const path = fc.constantFrom('/', '/a', '/b', '/c', '/d');
  const request = fc
    .tuple(
      path,
      fc.nat(999),
      path,
      fc.option(path, { freq: 2 }),
      fc.nat(3),
      fc.constantFrom('document', 'script', 'fetch'),
    )
    .map(([own, bytes, asker, target, startMs, type]) =>
      row(own, bytes, { ...by(asker), redirectUrl: target && at(target), startMs, type }),
    );
  const count = (nodes) => nodes.reduce((sum, { children }) => sum + 1 + count(children), 0);
  const property = fc.property(fc.array(request, { maxLength: 10 }), (rows) => {
    const made = report(rows);
    const roots = initiatorTree(made);
    expect(count(roots)).toBe(rows.length);
    expect(roots.reduce((sum, { totals }) => sum + totals.transferBytes, 0)).toBe(made.totals.transferBytes);
  });
  fc.assert(property, { seed: 2026, numRuns: 500 });
});

test('a chain of 10,000 scripts overflows no stack', () => {
  const made = inOrder(Array.from({ length: 10_000 }, (_, i) => row(`/${i}`, 1, { ...SCRIPT, ...by(`/${i - 1}`) })));
  expect(initiatorTree(made)[0].totals.requests).toBe(10_000);
});

test('a script’s initiator is its innermost frame from the network, with lines counted from 1', () => {
  const frames = (...urls) => urls.map((url) => ({ url, lineNumber: 6 }));
  const stack = {
    callFrames: frames('', 'chrome-extension://abc/x.js'),
    parent: { callFrames: frames(at('/a.js'), PAGE) },
  };
  expect(initiatorOf({ type: 'script', stack }, String)).toEqual({ type: 'script', url: at('/a.js'), line: 7 });
  expect(initiatorOf({ type: 'SignedExchange' }, String)).toEqual({ type: 'other', url: null, line: null });
});

const stackOf = (...frames) => ({
  callFrames: frames.map((frame) => ({ url: at(frame.split(' ')[0]), functionName: frame.split(' ')[1] })),
});

test.each([
  ['a library that is known by its name', stackOf('/jquery-3.7.1.min.js a', '/tag.js b'), '/tag.js'],
  ['a wrapper of fetch', stackOf('/monitor.js window.fetch', '/tag.js b'), '/tag.js'],
  ['a wrapper that waits', { ...stackOf('/axios.min.js a'), parent: stackOf('/axios.min.js b', '/tag.js') }, '/tag.js'],
  ['a library that nothing called', stackOf('/jquery.js a'), '/jquery.js'],
  ['a plug-in', stackOf('/jquery.gallery.js open', '/tag.js b'), '/jquery.gallery.js'],
  ['a script that was only started', stackOf('/tag.js send', '/tag.js init', '/ a'), '/tag.js'],
])('the caller behind %s', (_name, stack, path) => {
  expect(initiatorOf({ type: 'script', stack }, (url) => url).url).toBe(at(path));
});
