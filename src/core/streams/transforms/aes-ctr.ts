import type { Bytes } from '../bytes';
import { wholeBlocks } from '../chunks';
import { defineTransform } from '../define';
import { aes, BLOCK_BYTES, importKey } from './aes';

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
