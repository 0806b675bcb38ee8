import { type Bytes, concat, NO_BYTES } from '../bytes';
import { wholeBlocks } from '../chunks';
import { defineTransform } from '../define';
import { aes, BLOCK_BYTES, importKey } from './aes';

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
