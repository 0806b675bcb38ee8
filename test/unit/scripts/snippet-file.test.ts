import fc from 'fast-check';
import { expect, test } from 'vitest';
import { mergeSnippets } from '../../../src/core/scripts/snippet';
import { readSnippetFile, writeSnippetFile } from '../../../src/core/scripts/snippet-file';

const SNIPPETS = [{ name: 'Größe', code: 'return "é😀"\n', world: 'worker' }];
const TEXT = writeSnippetFile(SNIPPETS);

test.each([
  ['UTF-8', Buffer.from(TEXT)],
  ['a byte-order mark and CRLF', Buffer.from(`\ufeff${TEXT.replaceAll('\n', '\r\n')}`)],
  ['UTF-16 LE', Buffer.from(`\ufeff${TEXT}`, 'utf16le')],
  ['UTF-16 BE', Buffer.from(`\ufeff${TEXT}`, 'utf16le').swap16()],
  ['UTF-16 with no mark', Buffer.from(TEXT, 'utf16le')],
  ['another letter case', Buffer.from(TEXT.replace('"worker"', '"Worker"'))],
])('a file with %s gives the same snippets', (_, bytes) => {
  expect(readSnippetFile(bytes)).toEqual(SNIPPETS);
});

test.each([
  [Buffer.from(TEXT, 'latin1'), 'Save it as UTF-8'],
  [Buffer.from(''), 'not JSON'],
  [Buffer.from('{"log":{}}'), 'no Weighbridge snippets'],
  [Buffer.from(TEXT.replace('"formatVersion": 1', '"formatVersion": 2')), 'newer Weighbridge'],
  [Buffer.from(TEXT.replace('"worker"', '"moon"')), 'snippets.0.world'],
])('bad file %# is refused with its cause', (bytes, cause) => {
  expect(() => readSnippetFile(bytes)).toThrow(cause);
});

test('a damaged file gives snippets or one of our messages', () => {
  const sound = Buffer.from(TEXT);
  const damaged = fc.property(fc.nat(sound.length), fc.nat(20), fc.uint8Array({ maxLength: 4 }), (at, drop, insert) => {
    let snippets = [];
    try {
      snippets = readSnippetFile(Buffer.concat([sound.subarray(0, at), insert, sound.subarray(at + drop)]));
    } catch (error) {
      expect(error.message).toMatch(/^The file /);
    }
    for (const snippet of snippets) expect(Object.keys(snippet)).toEqual(['name', 'code', 'world']);
  });
  fc.assert(damaged, { seed: 7, numRuns: 3000 });
});

test('merging overwrites nothing, and merging again adds nothing', () => {
  const saved = [{ name: 'a', code: '1', world: 'main' }];
  const incoming = [...saved, { name: 'a', code: '2', world: 'main' }];
  const merged = mergeSnippets(saved, incoming);
  expect(merged.map(({ name, code }) => `${name}=${code}`)).toEqual(['a=1', 'a (2)=2']);
  expect(mergeSnippets(merged, incoming)).toEqual(merged);
});
