// A job says what really happened to its data.
import { createCipheriv } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { run } from './run';

test.each([
  ['unpacked it', 'a needle'],
  ['unpacked one layer of two', gzipSync('a needle')],
])('text is found in a .gz file whose Content-Encoding has %s', async (_name, body) => {
  const settings = {
    name: 'log.txt.gz',
    via: ['gunzip'],
    headers: { 'content-encoding': 'gzip' },
    options: { text: 'needle' },
  };
  expect((await run('find', body, settings)).views[0].answer).toBe('yes');
});

test.each(['ctr', 'cbc'])('a wrong key for AES-%s is not blamed on gzip', async (mode) => {
  const [key, wrong, iv] = [1, 2, 3].map((byte) => Buffer.alloc(16, byte));
  const cipher = createCipheriv(`aes-128-${mode}`, key, iv);
  const body = Buffer.concat([
    cipher.update(gzipSync(Array.from({ length: 500 }, (_, i) => i).join())),
    cipher.final(),
  ]);
  const options = { key: wrong.toString('hex'), iv: iv.toString('hex') };
  await expect(run('hash', body, { via: [`aes-${mode}`, 'gunzip'], options })).rejects.toThrow(
    new RegExp(`^aes-${mode}: .*key`),
  );
});

test('a CSV export says how many cells got an apostrophe', async () => {
  const settings = { name: 'a.csv', options: { export: 'csv' } };
  const { notes, delivered } = await run('records', 'phone,change\n+47 555,-5 kg\n12,-5\n', settings);
  expect(String(delivered.get('a records.csv'))).toContain("'+47 555,'-5 kg");
  expect(notes).toEqual([expect.stringContaining('2 cells starting with =, +, - or @ got an apostrophe')]);
  expect((await run('records', 'a,b\n1,-5\n', settings)).notes).toEqual([]);
});
