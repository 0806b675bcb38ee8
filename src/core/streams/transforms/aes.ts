import type { Bytes } from '../../bytes';
import { concat, NO_BYTES } from '../../bytes';
import { wholeBlocks } from '../chunks';
import { defineTransform } from '../define';
import type { Fields, Options } from '../fields';
import type { Capability } from '../host';

const BLOCK_BYTES = 16;

const fields = {
  key: {
    kind: 'hex',
    label: 'Key',
    help: '16 or 32 bytes in hex. It never reaches the disk.',
    required: true,
    secret: true,
  },
  iv: { kind: 'hex', label: 'IV', help: 'The IV or first counter block: 16 bytes in hex.', required: true },
} as const satisfies Fields;

/** What the AES modes share. */
const aes = {
  fields,
  extension: /\.(aes|enc)$/i,
  doubt: 'The decrypted data could not be read, so check the key and the IV first',
  needs: (): Capability[] => ['crypto'],
  check({ key, iv }: Options<typeof fields>): void {
    if (key.length === 24) throw new Error('Chrome has no AES-192. Key (--key) must be 16 or 32 bytes.');
    if (key.length !== 16 && key.length !== 32)
      throw new Error(`Key (--key) must be 16 or 32 bytes, not ${key.length}.`);
    if (iv.length !== BLOCK_BYTES) throw new Error(`IV (--iv) must be 16 bytes, not ${iv.length}.`);
  },
};

function importKey(key: Bytes, name: 'AES-CTR' | 'AES-CBC'): Promise<CryptoKey> {
  return crypto.subtle.importKey('raw', key, name, false, ['encrypt', 'decrypt']);
}

/** The whole block is one big-endian counter, as in OpenSSL. */
function advanced(counter: Bytes, blocks: number): Bytes {
  const next = counter.slice();
  for (let i = next.length - 1, carry = blocks; i >= 0 && carry > 0; i--) {
    const sum = (next[i] as number) + carry;
    next[i] = sum % 256;
    carry = Math.floor(sum / 256);
  }
  return next;
}

export const aesCtr = defineTransform({
  ...aes,
  title: 'AES-CTR',
  summary: 'Decrypt AES in counter mode, which cannot tell a wrong key or a cut file',
  async *apply(chunks, options) {
    const key = await importKey(options.key, 'AES-CTR');
    let counter = options.iv;
    for await (const blocks of wholeBlocks(chunks, BLOCK_BYTES)) {
      yield new Uint8Array(await crypto.subtle.decrypt({ name: 'AES-CTR', counter, length: 128 }, key, blocks));
      counter = advanced(counter, Math.floor(blocks.length / BLOCK_BYTES));
    }
  },
});

export const aesCbc = defineTransform({
  ...aes,
  title: 'AES-CBC',
  summary: 'Decrypt AES in CBC mode with PKCS#7 padding',
  async *apply(chunks, options) {
    const key = await importKey(options.key, 'AES-CBC');
    const cipher = async (way: 'encrypt' | 'decrypt', iv: Bytes, bytes: Bytes): Promise<Bytes> =>
      new Uint8Array(await crypto.subtle[way]({ name: 'AES-CBC', iv }, key, bytes));
    let iv = options.iv;
    // The last block holds the padding, so one block always waits for the next chunk.
    let last = NO_BYTES;
    for await (const blocks of wholeBlocks(chunks, BLOCK_BYTES)) {
      if (blocks.length % BLOCK_BYTES) throw new Error('The data is cut short: it does not end on a 16-byte block.');
      const ready = concat([last, blocks.subarray(0, -BLOCK_BYTES)]);
      last = blocks.slice(-BLOCK_BYTES);
      if (ready.length === 0) continue;
      // WebCrypto insists on padding, so each run of blocks gets a block of it made to measure.
      const nextIv = ready.slice(-BLOCK_BYTES);
      yield await cipher('decrypt', iv, concat([ready, await cipher('encrypt', nextIv, NO_BYTES)]));
      iv = nextIv;
    }
    if (last.length === 0) throw new Error('The input is empty.');
    yield await cipher('decrypt', iv, last).catch(() => {
      throw new Error('The padding is wrong. Either the key is wrong, or the data is cut short or corrupt.');
    });
  },
});
