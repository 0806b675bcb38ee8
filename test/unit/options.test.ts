import fc from 'fast-check';
import { expect, test } from 'vitest';
import { isBlockedBy } from '../../src/core/options/block';
import { conditionDifferences, conditionsOf, optionsToRepeat } from '../../src/core/options/conditions';
import { forExtension, parseRecordingOptions } from '../../src/core/options/registry';

test('options are read as people type them', () => {
  const given = { device: 'Phone', viewport: '390 × 844 @ 3x', wait: '0', block: 'Ads.Example.com', warm: false };
  expect(parseRecordingOptions(given)).toEqual({
    device: 'mobile',
    viewport: { width: 390, height: 844, pixelRatio: 3 },
    wait: 0,
    block: ['ads.example.com'],
  });
  expect(parseRecordingOptions({ device: 'Desktop', live: true })).toEqual({ live: true });
});

test.each([
  [{ wait: 'soon' }, '--wait takes a number of seconds from 0'],
  [{ wait: '' }, '--wait takes a number'],
  [{ timeout: 0 }, '--timeout takes a number of seconds above 0'],
  [{ device: 'tablet' }, '--device is mobile or desktop, not "tablet"'],
  [{ viewport: '390' }, '--viewport takes a size such as 390x844@3'],
  [{ viewport: '390x84400' }, 'sides from 100 to 10000'],
  [{ block: 'a.test,tag.js' }, '--block would take tag.js for a host. To block files of that name, write */tag.js.'],
  [{ block: [' '] }, '--block takes a host'],
  [{ live: true, coverage: true }, '--coverage needs the debugger'],
  [{ live: true, device: 'mobile' }, '--device needs the debugger'],
  [{ header: ['Host: a.test'] }, '--header cannot set Host'],
])('%j is refused with the reason', (given, reason) => {
  expect(() => parseRecordingOptions(given)).toThrow(reason);
});

test.each([
  { header: ['Bearer SECRET'] },
  { header: ['A: SECRET\r\nB: c'] },
  { cookie: ['SECRET'] },
  { storageState: '{"cookies": SECRET}' },
  { storageState: '{"cookies": [{"name": "a", "value": "b", "domain": "c", "expires": "SECRET"}]}' },
])('a secret that is refused is not repeated', (given) => {
  expect(() => parseRecordingOptions(given)).toThrow(/^--[\w-]+ takes (?!.*SECRET)/s);
});

test('no secret is kept in conditions or sent to the extension', () => {
  const given = {
    header: ['Authorization: SECRET'],
    cookie: 'a=SECRET; b=SECRET',
    storageState: '{"cookies":[]}',
    wait: 2,
  };
  expect(conditionsOf(parseRecordingOptions(given))).toEqual({
    wait: 2,
    header: ['authorization'],
    cookie: ['a', 'b'],
    storageState: true,
  });
  expect(forExtension(given)).toEqual({ wait: 2 });
});

test.each([
  ['tags.test', 'https://tags.test/a.js', true],
  ['tags.test', 'https://www.tags.test:8443/a.js', true],
  ['tags.test', 'https://mytags.test/a.js', false],
  ['tags.test', 'https://a.test/?from=tags.test', false],
  ['tags.test:8443', 'https://tags.test/a.js', false],
  ['bücher.test', 'https://xn--bcher-kva.test/', true],
  ['*.tags.test', 'https://www.tags.test/a.js', true],
  ['https://tags.test', 'https://tags.test/a.js', true],
  ['https://tags.test/a.js', 'https://tags.test/a.js?id=1', true],
  ['https://tags.test/a.js', 'https://tags.test/a.json', false],
  ['https://tags.test/a.js?id=1', 'https://tags.test/a.js?id=2', false],
  ['tags.test/v1/*', 'https://tags.test/v1/a.js', true],
  ['/ads/*', 'https://a.test/ads/b.png', true],
  ['*.woff2', 'https://a.test/f.woff2?v=3', true],
  ['*gtm*', 'https://a.test/gtm.js', true],
  ['a.test:443', 'https://cdn.a.test/a.js', true],
  ['a.test:443', 'http://a.test/a.js', false],
  ['a.test:80/a.js', 'http://a.test/a.js?v=1', true],
  ['https://a.test:443/*.js', 'https://a.test/a.js', true],
  ['*.a.test:443', 'https://cdn.a.test/a.js', true],
  ['*/tag.js', 'https://a.test/js/tag.js?id=1', true],
])('the pattern %s on %s blocks: %s', (typed, url, blocks) => {
  expect(isBlockedBy(parseRecordingOptions({ block: typed }).block[0], url)).toBe(blocks);
});

test.each([
  ['a.test,b.test, *.woff2,', ['a.test', 'b.test', '*.woff2']],
  ['/a.js,/b.js,c.test/d.js,localhost:3000', ['/a.js', '/b.js', 'c.test/d.js', 'localhost:3000']],
  ['https://a.test/w_200,h_100,q_0.5/a.jpg', ['https://a.test/w_200,h_100,q_0.5/a.jpg']],
  ['/combo/a.js,b.js', ['/combo/a.js,b.js']],
  ['/tag?sites=a.test,b.test', ['/tag?sites=a.test,b.test']],
])('commas in %s separate patterns, and not the parts of an address', (block, patterns) => {
  expect(parseRecordingOptions({ block }).block).toEqual(patterns);
});

test('a pattern with * matches as the same regular expression does', () => {
  const text = (letters) => fc.string({ unit: fc.constantFrom(...letters), maxLength: 8 });
  const agrees = (pattern, path) =>
    isBlockedBy(`/${pattern}`, `https://h.test/${path}`) ===
    new RegExp(`^${pattern.replaceAll('*', '.*')}$`).test(path);
  fc.assert(fc.property(text('ab*'), text('ab'), agrees), { seed: 1, numRuns: 500 });
});

const DESKTOP = { device: 'desktop', width: 1350, height: 853, pixelRatio: 1 };
const PHONE = { device: 'mobile', width: 412, height: 823, pixelRatio: 1.75 };

test.each([
  ['the debugging bar', DESKTOP, { ...DESKTOP, height: 805 }, []],
  ['a report of an earlier release', undefined, DESKTOP, []],
  ['a phone', undefined, PHONE, ['Before: Desktop. After: Phone, 412 × 823 at 1.75x.']],
  ['a window', DESKTOP, { ...DESKTOP, width: 800 }, ['Before: Desktop, 1350 × 853. After: Desktop, 800 × 853.']],
  [
    'options',
    { ...DESKTOP, wait: 2 },
    { ...DESKTOP, block: ['a.test'] },
    ['Only after: without a.test.', 'Only before: waited 2 s.'],
  ],
])('conditions that differ by %s', (_name, before, after, differences) => {
  expect(conditionDifferences({ conditions: before }, { conditions: after })).toEqual(differences);
});

test('a report gives the options that would record it again', () => {
  const conditions = { ...PHONE, wait: 2, block: ['a.test'], cookie: ['session'] };
  const repeated = { device: 'mobile', viewport: '412x823@1.75', wait: 2, block: ['a.test'], warm: true };
  expect(optionsToRepeat({ conditions, visit: 'warm' })).toEqual(repeated);
});
