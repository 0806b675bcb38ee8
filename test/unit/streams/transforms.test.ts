import { createCipheriv } from 'node:crypto';
import { deflateRawSync, deflateSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { cuts, run, SEEDED, through } from './run';

const bytes = (minLength = 0, maxLength = 400) =>
  fc.uint8Array({ minLength, maxLength, size: 'max' }).map((array) => Buffer.from(array));
const holds = (...parts) => fc.assert(fc.asyncProperty(...parts), SEEDED);

describe('gunzip', () => {
  test('undoes zlib’s three formats at any chunking', () =>
    holds(bytes(), fc.constantFrom(gzipSync, deflateSync, deflateRawSync), cuts, async (data, pack, lengths) => {
      expect(await through('gunzip', pack(data), { lengths })).toEqual(data);
    }));

  test('is not misled by a gzip header inside stored data', () =>
    holds(bytes(), cuts, async (data, lengths) => {
      const inner = Buffer.concat([data, gzipSync(data)]);
      expect(await through('gunzip', gzipSync(inner, { level: 0 }), { lengths })).toEqual(inner);
    }));

  test('fails by name wherever the input is cut', () =>
    holds(bytes(1), fc.nat(), cuts, async (data, at, lengths) => {
      const packed = gzipSync(data);
      await expect(through('gunzip', packed.subarray(0, at % packed.length), { lengths })).rejects.toThrow(/^gunzip: /);
    }));

  test('never gives other bytes for a damaged input', () =>
    holds(bytes(1), fc.nat(), fc.integer({ min: 1, max: 255 }), async (data, at, flip) => {
      const packed = gzipSync(data);
      packed[2 + (at % (packed.length - 2))] ^= flip;
      const outcome = await through('gunzip', packed).catch(({ message }) => message.slice(0, 7));
      expect([data, 'gunzip:']).toContainEqual(outcome);
    }));
});

describe('base64', () => {
  const dressings = fc.constantFrom(
    (data) => data.toString('base64'),
    (data) => data.toString('base64url'),
    (data) => `${data.toString('base64').replace(/.{7}/g, '$&\r\n')}\n`,
    (data) => `data:image/png;base64,${data.toString('base64')}`,
    (data) => Buffer.from(`\ufeff${data.toString('base64')}`, 'utf16le'),
  );

  test('undoes Buffer’s encodings at any chunking', () =>
    holds(bytes(), dressings, cuts, async (data, encode, lengths) => {
      expect(await through('base64', encode(data), { lengths })).toEqual(data);
    }));

  test.each(['QUJDR', 'QUJDRA=', 'QUJDRE', 'QU*D', 'QQ==QQ==', '=QUJD', 'data:text/plain,QUJD'])('refuses %s', (text) =>
    expect(through('base64', text)).rejects.toThrow(/^base64: /),
  );
});

describe('AES', () => {
  const keys = fc.oneof(bytes(16, 16), bytes(32, 32));
  // Counters that end in a run of ff carry within a few blocks, some of them right round.
  const ivs = fc.tuple(bytes(16, 16), fc.nat(16)).map(([iv, from]) => iv.fill(0xff, from));
  function encrypted(mode, key, iv, data) {
    const cipher = createCipheriv(`aes-${key.length * 8}-${mode}`, key, iv);
    return [Buffer.concat([cipher.update(data), cipher.final()]), { key: key.toString('hex'), iv: iv.toString('hex') }];
  }

  test.each(['ctr', 'cbc'])('%s undoes OpenSSL at any chunking', (mode) =>
    holds(bytes(), keys, ivs, cuts, async (data, key, iv, lengths) => {
      const [content, options] = encrypted(mode, key, iv, data);
      expect(await through(`aes-${mode}`, content, { options, lengths })).toEqual(data);
    }),
  );

  test('cbc fails by name on a cut file or a wrong key', async () => {
    const [content, options] = encrypted('cbc', Buffer.alloc(16, 1), Buffer.alloc(16), Buffer.alloc(100, 'x'));
    for (const length of [0, 50, 96]) {
      await expect(through('aes-cbc', content.subarray(0, length), { options })).rejects.toThrow(/^aes-cbc: /);
    }
    const wrong = { ...options, key: '02'.repeat(16) };
    await expect(through('aes-cbc', content, { options: wrong })).rejects.toThrow(/^aes-cbc: .*key is wrong/);
  });
});

test('insert changes the first occurrence only, and says when there is none', () => {
  const text = (minLength, maxLength) =>
    fc.string({ unit: fc.constantFrom('a', 'b', 'é'), minLength, maxLength, size: 'max' });
  return holds(text(0, 80), text(1, 5), fc.boolean(), cuts, async (content, marker, after, lengths) => {
    const { delivered, notes } = await run('save', content, {
      via: ['insert'],
      options: { marker, insert: '+', after },
      lengths,
    });
    expect(String(delivered.get('data'))).toBe(content.replace(marker, after ? `${marker}+` : `+${marker}`));
    expect(notes.some((note) => note.includes('never came'))).toBe(!content.includes(marker));
  });
});

test('in a chain, only the transform that failed is named', async () => {
  const packed = gzipSync('abc'.repeat(100)).toString('base64');
  await expect(through(['base64', 'gunzip'], `${packed.slice(0, 20)}!`)).rejects.toThrow(
    /^base64: The byte at offset 20/,
  );
  await expect(through(['base64', 'gunzip'], packed.slice(0, 20))).rejects.toThrow(/^gunzip: The data is cut short/);
});

test('any bytes give an answer or a named error', () =>
  holds(bytes(), fc.constantFrom('gunzip', 'base64'), cuts, async (data, via, lengths) => {
    const outcome = await through(via, data, { lengths }).catch(({ message }) => message);
    expect(Buffer.isBuffer(outcome) || outcome.startsWith(`${via}: `)).toBe(true);
  }));
