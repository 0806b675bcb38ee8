import { printableText, startsWith, toHex } from '../../bytes';
import { formatCount } from '../../units';
import { type Chunks, dropBytes, type Flow, wholeBlocks } from '../chunks';
import type { RecordOptions } from './fields';
import { Batch } from './row';

/** Fixed-size records. The key prefix is tested on the bytes, so a lookup builds rows only for its matches. */
export async function* binaryRecords(chunks: Chunks, size: number, options: RecordOptions): Flow<Batch> {
  const { prefix = [], keySize, skipBytes = 0 } = options;
  let index = 0;
  for await (const block of wholeBlocks(dropBytes(chunks, skipBytes), size)) {
    const batch = new Batch();
    if (block.length < size) {
      batch.bad.push({
        line: index + 1,
        message: `The last record has ${formatCount(block.length, 'byte')} of ${size}`,
      });
    }
    for (let at = 0; at + size <= block.length; at += size, index++) {
      if (!startsWith(block, prefix, at)) continue;
      const bytes = block.subarray(at, at + size);
      const content = keySize
        ? { key: toHex(bytes.subarray(0, keySize)), value: toHex(bytes.subarray(keySize)) }
        : { hex: toHex(bytes) };
      batch.add({ offset: skipBytes + index * size, ...content, text: printableText(bytes) }, index + 1);
    }
    yield batch;
  }
}
