import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { wasmModule } from '../../../src/cli/demo/payload-data';
import { ALGORITHMS } from '../../../src/core/streams/digest';
import { SectionReader } from '../../../src/core/streams/wasm-sections';
import { cuts, run, SEEDED } from './run';

const few = (minLength, maxLength) =>
  fc.uint8Array({ min: 97, max: 99, minLength, maxLength, size: 'max' }).map((array) => Buffer.from(array));
const holds = (...parts) => fc.assert(fc.asyncProperty(...parts), SEEDED);
const digest = (algorithm, data, encoding = 'hex') => createHash(algorithm).update(data).digest(encoding);

describe('hash', () => {
  test('agrees with Node at any chunking', () =>
    holds(few(0, 500), fc.constantFrom(...ALGORITHMS), cuts, async (data, algorithm, lengths) => {
      const { result } = await run('hash', data, { options: { algorithm }, lengths });
      expect(result).toEqual({
        algorithm,
        [algorithm]: digest(algorithm, data),
        sri: `${algorithm}-${digest(algorithm, data, 'base64')}`,
      });
    }));

  test.each([
    ` ${digest('sha256', 'x').toUpperCase()}\n`,
    `${digest('md5', 'x')} *file.bin`,
    `integrity="sha384-${digest('sha384', 'x', 'base64')}"`,
    `sha256:${digest('sha256', 'x')}`,
    `SHA1 (file) = ${digest('sha1', 'x')}`,
  ])('checks against %j', async (pasted) => {
    expect((await run('hash', 'x', { options: { expect: pasted } })).result.matches).toBe(true);
    expect((await run('hash', 'y', { options: { expect: pasted } })).views[0].answer).toBe('no');
  });

  test('a value that is no checksum of that kind is refused, not called a mismatch', async () => {
    await expect(run('hash', 'x', { options: { expect: 'abc123' } })).rejects.toThrow('--expect');
    await expect(run('hash', 'x', { options: { expect: digest('md5', 'x'), algorithm: 'SHA-1' } })).rejects.toThrow(
      'SHA-1',
    );
  });
});

describe('find', () => {
  test('gives Buffer’s offsets and the same context at any chunking', () =>
    holds(few(0, 300), few(1, 5), fc.boolean(), cuts, async (data, needle, first, lengths) => {
      const all = [];
      for (let at = data.indexOf(needle); at >= 0; at = data.indexOf(needle, at + 1)) all.push(at);
      const offsets = first ? all.slice(0, 1) : all;
      const matches = offsets.slice(0, 100).map((offset) => ({
        offset,
        before: String(data.subarray(Math.max(0, offset - 32), offset)),
        match: String(needle),
        after: String(data.subarray(offset + needle.length, offset + needle.length + 32)),
      }));
      const { result } = await run('find', data, { options: { text: String(needle), first }, lengths });
      expect(result).toMatchObject({ count: offsets.length, offsets, matches });
    }));

  test('counts every match and lists the first thousand', async () => {
    const { result } = await run('find', Buffer.alloc(5000), { options: { hex: '0x00 00' } });
    expect(result.count).toBe(4999);
    expect(result.offsets).toHaveLength(1000);
  });

  test('finds text in UTF-16', async () => {
    expect(
      (await run('find', Buffer.from('\ufeffa née', 'utf16le'), { options: { text: 'née' } })).result.offsets,
    ).toEqual([6]);
  });

  test('first only answers although the stream goes quiet after the match', async () => {
    const stalled = new ReadableStream({ start: (controller) => controller.enqueue(Buffer.from('a needle')) });
    expect((await run('find', stalled, { options: { text: 'needle', first: true } })).result.offsets).toEqual([2]);
  });
});

test('compare finds the first difference however each side is cut', () =>
  holds(few(0, 200), few(0, 20), few(0, 20), cuts, async (shared, restA, restB, lengths) => {
    const [a, b] = [Buffer.concat([shared, restA]), Buffer.concat([shared, restB])];
    let at = 0;
    while (at < a.length && a[at] === b[at]) at++;
    const { result } = await run('compare', [a, b], { lengths });
    expect(result).toMatchObject({ equal: a.equals(b), firstDifference: a.equals(b) ? null : at });
    expect(result).toEqual((await run('compare', [a, b])).result);
  }));

test('save, hash and find share one read at any chunking', () =>
  holds(few(0, 300), cuts, async (data, lengths) => {
    const { results, delivered, progress } = await run(['save', 'hash', 'find'], data, {
      options: { text: 'ab', first: true },
      lengths,
    });
    expect(delivered.get('data')).toEqual(data);
    expect(results[0].sha256).toBe(digest('sha256', data));
    expect(results[1].sha256).toBe(digest('sha256', data));
    expect(results[2].offsets[0] ?? -1).toBe(data.indexOf('ab'));
    expect(progress.bytesRead).toBe(data.length);
  }));

test('pdf hands the renderer the same bytes at any chunking, and refuses a file over its limit unread', async () => {
  const host = { openPdf: async (bytes) => ({ pageCount: 1, render: async () => new Blob([bytes]) }) };
  await holds(few(1, 300), cuts, async (data, lengths) => {
    expect(await (await run('pdf', data, { host, lengths })).result.pages[0].blob.text()).toBe(String(data));
  });
  await expect(run('pdf', 'x', { host, headers: { 'content-length': '250000001' } })).rejects.toThrow('over 250 MB');
});

describe('wasm', () => {
  test('lists the same sections at any chunking', () =>
    holds(cuts, async (lengths) => {
      const { result } = await run('wasm', wasmModule(), { lengths, headers: { 'content-type': 'application/wasm' } });
      expect(result.sections.map(({ name, bytes }) => `${name} ${bytes}`).join()).toBe(
        'type 11,import 11,function 2,memory 3,export 16,code 9,custom "about" 22',
      );
      expect(result).toMatchObject({ imports: [{ module: 'env', name: 'log', kind: 'function' }], findings: [] });
    }));

  test('a module that is cut short does not compile', () =>
    expect(run('wasm', wasmModule().subarray(0, 30))).rejects.toThrow('does not compile'));

  test('the section reader takes any bytes, cut anywhere', () =>
    fc.assert(
      fc.property(fc.uint8Array({ maxLength: 600, size: 'max' }), fc.nat(600), (data, at) => {
        const [whole, split] = [new SectionReader(), new SectionReader()];
        whole.push(data);
        split.push(data.subarray(0, at));
        split.push(data.subarray(at));
        expect(split.sections).toEqual(whole.sections);
      }),
      SEEDED,
    ));
});

test.each(ALGORITHMS)('%s is the same where the size is known', async (algorithm) => {
  const settings = { options: { algorithm }, lengths: [3], headers: { 'content-length': '10' } };
  expect((await run('hash', '0123456789', settings)).result[algorithm]).toBe(
    createHash(algorithm).update('0123456789').digest('hex'),
  );
});
