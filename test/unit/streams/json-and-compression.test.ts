import { brotliCompressSync, constants, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { PageRefused } from '../../../src/core/streams/host';
import { sha256 } from '../../support/streams';
import { cuts, run, SEEDED } from './run';

const read = async (content, options = {}, settings = {}) =>
  (await run('records', content, { options, ...settings })).result;

describe('a JSON array', () => {
  test('gives the records of JSON.parse at any chunking and indentation, also from inside an object', () => {
    const text = fc.string({ unit: fc.constantFrom('a', 'é', '"', '\\', ',', '[', ']', '{', '}', '\n') });
    const rows = fc.array(fc.record({ text, inner: fc.array(fc.record({ rows: fc.array(text) })) }), { maxLength: 5 });
    const property = fc.asyncProperty(rows, fc.constantFrom(0, 2), cuts, async (list, indent, lengths) => {
      const records = JSON.parse(JSON.stringify(list));
      expect(await read(JSON.stringify(list, null, indent), {}, { lengths })).toMatchObject({ head: records, bad: [] });
      const wrapped = JSON.stringify({ rows: [1], 'é"': { note: 'rows', before: list, rows: list } }, null, indent);
      expect(await read(wrapped, { array: 'é".rows' }, { lengths })).toMatchObject({ head: records, bad: [] });
    });
    return fc.assert(property, { ...SEEDED, numRuns: 30 });
  });

  test.each([
    ['UTF-16', Buffer.from('\ufeff[{"a":"é"}]', 'utf16le')],
    ['Windows-1252', Buffer.from('[{"a":"é"}]', 'latin1')],
    ['blank lines and a trailing comma', '\r\n [\r\n{"a":"é"},\r\n]\r\n\r\n'],
  ])('is the same with %s', async (_name, content) => {
    expect(await read(content)).toMatchObject({ head: [{ a: 'é' }], bad: [] });
  });

  test('is read while it arrives, however long its one line is', async () => {
    const content = `[${'{"a":1},'.repeat(400_000)}0]`;
    const { result, progress } = await run('records', content, { options: { limit: '2' }, lengths: [65_536] });
    expect(result.head).toEqual([{ a: 1 }, { a: 1 }]);
    expect(progress.bytesRead).toBeLessThan(content.length / 2);
  });

  test('is told from arrays on lines of their own, and from a header in brackets', async () => {
    expect((await read('[1,2]\n')).head).toEqual([{ value: 1 }, { value: 2 }]);
    expect((await read('[1,2]\n[3]\n', {}, { lengths: [6] })).head).toEqual([{ value: [1, 2] }, { value: [3] }]);
    expect((await read('[\n{"a": 1}\n]', {}, { name: 'a.ndjson' })).head).toEqual([{ a: 1 }]);
    expect((await read('[a],[b]\n1,2\n', {}, { name: 'a.csv' })).head).toEqual([{ '[a]': '1', '[b]': '2' }]);
  });

  test('reports a broken element, a cut and trailing text, each with its line', async () => {
    const { head, bad } = await read('[\n{"a":1},\n{"a":x},\n{"a":12345678901234567890},\n{"a":');
    expect(head).toEqual([{ a: 1 }, { a: '12345678901234567890' }]);
    expect(bad).toMatchObject([
      { line: 3, message: expect.stringContaining('Element 2') },
      { line: 5, message: expect.stringContaining('cut short') },
    ]);
    expect((await read('[\n1]\nmore')).bad).toMatchObject([{ line: 3 }]);
    expect(await read('// list\n[1,2]', {}, { name: 'a.json' })).toMatchObject({ count: 2, bad: [{ line: 1 }] });
  });

  test('inside an object is suggested, the largest first', async () => {
    const page = { errors: [], data: { items: [{ id: 1 }, { id: 2 }] } };
    const advice = 'set Array (--array) to "data.items"';
    expect((await run('records', JSON.stringify(page))).notes).toEqual([expect.stringContaining(advice)]);
    await expect(read(JSON.stringify(page, null, 2))).rejects.toThrow(`${advice}. It also has "errors".`);
    await expect(read(JSON.stringify(page), { array: 'items' })).rejects.toThrow(advice);
    const twoPages = `${JSON.stringify(page)}\n`.repeat(2);
    expect((await run('records', twoPages)).notes).toEqual([]);
    expect((await read(twoPages, { array: '.data.items[]' })).count).toBe(4);
  });
});

describe('compressed records', () => {
  const CSV = `id,name\n${'1,"a rather long name, quoted"\n'.repeat(5000)}`;
  const quickly = { params: { [constants.BROTLI_PARAM_QUALITY]: 4 } };
  const PACKED = {
    gz: gzipSync(CSV),
    br: brotliCompressSync(CSV, quickly),
    // The same text through the zstd command: two blocks and a checksum.
    zst: Buffer.from(
      'KLUv/QRYhAEAZAJpZCxuYW1lCjEsImEgcmF0aGVyIGxvbmcgbmFtZSwgcXVvdGVkIgEAvv4XuXoCRQAACGUBAHzdDoRSd7iI',
      'base64',
    ),
  };

  test.each(Object.entries(PACKED))(
    '%s is unpacked with or without its name, at any chunking',
    async (type, content) => {
      for (const settings of [{ name: `a.csv.${type}`, lengths: [1] }, { name: 'download' }]) {
        expect(await read(content, {}, settings)).toMatchObject({ count: 5000, columns: ['id', 'name'], bad: [] });
      }
    },
  );

  test.each(Object.entries(PACKED))(
    '%s that is cut short fails, and one that is unpacked already is read',
    async (type, content) => {
      const name = `a.csv.${type}`;
      await expect(read(content.subarray(0, -2), {}, { name })).rejects.toThrow('cut short');
      expect((await read('id\n1\n', {}, { name })).head).toEqual([{ id: '1' }]);
    },
  );

  test('a task that shares the read sees the raw bytes, and gunzip may still be named', async () => {
    const { results } = await run(['records', 'hash'], PACKED.gz);
    expect(results).toMatchObject([{ count: 5000 }, { sha256: sha256(PACKED.gz) }]);
    expect((await read(PACKED.gz, {}, { via: ['gunzip'], name: 'a.csv.gz' })).count).toBe(5000);
  });

  test('zstd frames follow one another, and a wrong checksum or a huge window is refused', async () => {
    const { zst } = PACKED;
    const metadata = Buffer.from('502a4d1802000000ffff', 'hex');
    expect((await read(Buffer.concat([metadata, zst, zst]))).count).toBe(10_001);
    await expect(read(zst.with(-1, zst.at(-1) ^ 1))).rejects.toThrow('corrupt');
    await expect(read(zst.with(5, 0xa0))).rejects.toThrow('of memory');
  });

  test('a page gives Brotli back to the extension', () =>
    expect(read(PACKED.br, {}, { host: { unpack: undefined } })).rejects.toThrow(PageRefused));
});
