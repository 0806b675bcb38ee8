import { readFileSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { flagOf } from '../../../src/core/flags';
import { checksumsIn } from '../../../src/core/streams/digest';
import { fanOut } from '../../../src/core/streams/fan-out';
import { safeFileName } from '../../../src/core/streams/file-name';
import { HostedJob } from '../../../src/core/streams/protocol';
import { offeredTasks, suggestedVia, TASKS, TRANSFORMS } from '../../../src/core/streams/registry';
import { startingOrigin } from '../../../src/core/streams/routing';
import { sortResultRows } from '../../../src/core/streams/sort-rows';
import { describeResponse } from '../../../src/core/streams/sources/response';
import { describeInputs, planJobs, withoutSecrets } from '../../../src/core/streams/spec';
import { SEEDED } from './run';

const spec = (tasks, urls, more = {}) => ({
  tasks,
  sources: urls.map((url) => ({ url })),
  via: [],
  options: {},
  ...more,
});

test('a shared read never runs ahead of its slowest reader, and goes on when one leaves', async () => {
  let produced = 0;
  async function* source() {
    while (produced < 50) yield Uint8Array.of(produced++);
  }
  let lead = 0;
  const reader = (slow, stopAt) => async (chunks) => {
    let count = 0;
    for await (const _ of chunks) {
      if (slow) await setImmediate();
      lead = Math.max(lead, produced - ++count);
      if (count === stopAt) break;
    }
    return count;
  };
  expect(await Promise.all(fanOut(source(), [reader(false), reader(true), reader(false, 3)]))).toEqual([50, 50, 3]);
  expect(lead).toBe(0);
});

test.each([
  ['../../etc/passwd', 'passwd'],
  ['C:\\Windows\\evil.dll', 'evil.dll'],
  ['..', 'download'],
  ['.bashrc', 'bashrc'],
  ['a\0b\n<c>.txt. ', 'a_b__c_.txt'],
  ['photo\u202egpj.exe', 'photo_gpj.exe'],
  ['NUL.txt', '_NUL.txt'],
  ['open.lnk', 'open.lnk.download'],
  ['naïve – 名前.csv', 'naïve – 名前.csv'],
  [`${'é'.repeat(300)}.tar.gz`, `${'é'.repeat(96)}.tar.gz`],
])('the file name %j becomes %j', (name, safe) => expect(safeFileName(name)).toBe(safe));

test('any headers give a name that is one plain file, and a size that is a number or unknown', () => {
  const pieces = [
    'attachment;',
    'filename=',
    "filename*=UTF-8''",
    '"',
    '%2F',
    '%00',
    '%E2%80%AE',
    '%',
    '..',
    '\\',
    '/',
    ';',
    'bytes ',
    '0-',
    '9',
    'a',
  ];
  const value = fc.array(fc.constantFrom(...pieces), { maxLength: 12 }).map((parts) => parts.join(''));
  const property = fc.property(value, value, (disposition, range) => {
    const headers = { 'content-disposition': disposition, 'content-range': range };
    const { name, size } = describeResponse('http://source.test/%zz', new Response('', { status: 206, headers }));
    expect(safeFileName(name)).toMatch(/^[^.\s/\\\p{C}][^/\\\p{C}]*$/u);
    expect(size === null || size >= 0).toBe(true);
  });
  fc.assert(property, { ...SEEDED, numRuns: 1000 });
});

test('any pasted text gives whole checksums or none', () =>
  fc.assert(
    fc.property(fc.oneof(fc.string({ unit: 'binary' }), fc.base64String({ maxLength: 90, size: 'max' })), (text) =>
      checksumsIn(text).every(({ hex }) => /^[\da-f]{32,128}$/.test(hex)),
    ),
    SEEDED,
  ));

test('sources are a job each, unless the task reads them together', () => {
  const urls = ['http://a.test/', 'http://b.test/'];
  expect(planJobs(spec(['hash'], urls))).toHaveLength(2);
  expect(planJobs(spec(['records'], urls))).toHaveLength(1);
  expect(planJobs(spec(['compare'], urls))).toHaveLength(1);
});

test.each([
  [spec(['hash'], ['javascript:alert(1)']), 'is not an http'],
  [spec(['hash'], ['file:///notes.txt']), 'is not an http'],
  [spec(['hash'], ['http://me:secret@a.test/']), 'user name and password'],
  [spec(['hash'], ['ws://a.test/']), 'only as records'],
  [spec(['constructor'], ['http://a.test/']), 'There is no task'],
  [spec(['compare'], ['http://a.test/']), 'two sources'],
  [spec(['find'], ['http://a.test/'], { options: { hex: 'abc' } }), '--hex'],
  [spec(['records'], ['http://a.test/'], { options: { limit: '1e3' } }), '--limit'],
  [spec(['hash'], ['http://a.test/'], { via: ['aes-ctr'], options: { key: '00', iv: '00' } }), '16 or 32 bytes, not 1'],
])('a bad request is refused with its cause: %#', (request, cause) => expect(() => planJobs(request)).toThrow(cause));

test('keys, and options of steps that are not in the job, are left out of what is stored', () => {
  const request = spec(['save'], [], { via: ['aes-ctr'], options: { key: '00', iv: '11', password: 'x' } });
  expect(withoutSecrets(request).options).toEqual({ iv: '11' });
});

test('a job starts in the page unless that cannot work or would trouble the page', () => {
  const tab = { id: 1, origin: 'https://shop.test', incognito: false };
  const start = (task, url) => startingOrigin(spec([task], [url]), tab);
  expect(start('hash', 'https://cdn.test/a')).toBe('https://shop.test');
  expect(start('save', 'blob:https://frame.test/1')).toBe('https://frame.test');
  expect(start('save', 'https://shop.test/a')).toBeNull();
  expect(start('hash', 'http://cdn.test/a')).toBeNull();
  expect(start('hash', 'https://localhost/a')).toBeNull();
});

test('what suits the payload is offered first, with its unpacking', () => {
  const hint = { name: 'a.csv.gz.b64', mimeType: 'text/plain' };
  expect(offeredTasks(hint)).toEqual(['records', 'hash', 'find', 'save', 'compare']);
  expect(suggestedVia('records', hint)).toEqual(['base64', 'gunzip']);
  expect(suggestedVia('hash', hint)).toEqual([]);
});

test('every step and option is documented, and no two options share a name', () => {
  const docs = readFileSync('docs/streams.md', 'utf8');
  const declared = new Map();
  for (const [step, { fields }] of Object.entries({ ...TASKS, ...TRANSFORMS })) {
    expect(docs).toContain(`\`${step}\``);
    for (const [name, field] of Object.entries(fields)) {
      expect(docs).toContain(`\`--${flagOf(name)}`);
      expect(declared.get(name) ?? field).toBe(field);
      declared.set(name, field);
    }
  }
});

test('rows sort as numbers only where a whole column holds numbers, and empty cells come last', () => {
  const sorted = (cells, descending = false) =>
    sortResultRows(
      cells.map((cell) => [cell]),
      0,
      descending,
    ).flat();
  expect(sorted(['10', '', '-2.5', '1,200', '9.75'])).toEqual(['-2.5', '9.75', '10', '1,200', '']);
  expect(sorted(['900 B', '', '1.20 MB', '30.0 kB'], true)).toEqual(['1.20 MB', '30.0 kB', '900 B', '']);
  expect(sorted(['b', 'a10', '3', 'a9'])).toEqual(['3', 'a9', 'a10', 'b']);
});

test('a job’s inputs are put in words, without its secrets', () => {
  const options = { key: '00'.repeat(16), iv: 'ab', where: 'row.a > 1', limit: '5', text: 'of another task' };
  expect(describeInputs({ sources: [], via: ['aes-ctr'], tasks: ['records'], options })).toBe(
    'IV ab · where row.a > 1 · limit 5',
  );
});

test('a job in a page closes its connection when the queue has stopped answering', async () => {
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
  onTestFinished(() => vi.useRealTimers());
  let connection;
  const fetch = (_url, { signal }) => {
    connection = signal;
    return new Promise((_, reject) => signal.addEventListener('abort', reject));
  };
  const spec = { sources: [{ url: 'http://source.test/' }], via: [], tasks: ['hash'], options: {} };
  const job = new HostedJob(() => {});
  const ending = job.run({ spec, checkpoint: {} }, { fetch }, true);
  await vi.advanceTimersByTimeAsync(10_000);
  job.receive({ type: 'received' });
  await vi.advanceTimersByTimeAsync(10_000);
  expect(connection.aborted).toBe(false);
  await vi.advanceTimersByTimeAsync(6000);
  expect(connection.aborted).toBe(true);
  expect(await ending).toMatchObject({ type: 'failed', message: 'Weighbridge stopped answering.' });
});
