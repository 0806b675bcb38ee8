import { concat } from '../../bytes';
import { type Chunks, dropBytes, lookAhead, peek } from '../chunks';
import { defineTransform } from '../define';
import { asUtf8 } from '../text';

const [SPACE, PADDING, INVALID] = [-1, -2, -3];
const VALUES = new Int8Array(256).fill(INVALID);
for (const [value, letter] of [...'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/'].entries()) {
  VALUES[letter.charCodeAt(0)] = value;
}
for (const [letters, value] of [
  ['-', 62],
  ['_', 63],
  ['=', PADDING],
  [' \t\r\n\f', SPACE],
] as const) {
  for (const letter of letters) VALUES[letter.charCodeAt(0)] = value;
}

const COMMA = 0x2c;
const MAX_PREFIX_BYTES = 1024;

async function withoutDataPrefix(input: Chunks): Promise<[skipped: number, rest: Chunks]> {
  const text = new TextDecoder();
  const [start, chunks] = await peek(input, 5);
  if (text.decode(start).toLowerCase() !== 'data:') return [0, chunks];
  const [seen, whole] = await lookAhead(chunks, (read) => {
    const bytes = concat(read);
    return bytes.includes(COMMA) || bytes.length > MAX_PREFIX_BYTES;
  });
  const head = concat(seen).subarray(0, MAX_PREFIX_BYTES);
  const length = head.indexOf(COMMA) + 1;
  if (!/;\s*base64\s*,$/i.test(text.decode(head.subarray(0, length)))) {
    throw new Error('The data: prefix does not end in ";base64,".');
  }
  return [length, dropBytes(whole, length)];
}

/** Holds the letters of an unfinished group of four between chunks. */
class Decoder {
  #bits = 0;
  #letters = 0;
  #padding = 0;

  constructor(private offset: number) {}

  push(chunk: Uint8Array): Uint8Array<ArrayBuffer> {
    const output = new Uint8Array(Math.ceil(chunk.length * 0.75) + 3);
    let [bits, letters, padding, length] = [this.#bits, this.#letters, this.#padding, 0];
    for (let i = 0; i < chunk.length; i++) {
      const value = VALUES[chunk[i] as number] as number;
      if (value >= 0 && padding === 0) {
        bits = (bits << 6) | value;
        if (++letters < 4) continue;
        output[length++] = bits >> 16;
        output[length++] = bits >> 8;
        output[length++] = bits;
        bits = letters = 0;
      } else if (value === PADDING && letters >= 2 && letters + padding < 4) {
        padding++;
      } else if (value !== SPACE) {
        const cause = value === INVALID ? 'is not base64' : padding ? 'comes after the padding' : 'is stray padding';
        throw new Error(`The byte at offset ${this.offset + i} ${cause}.`);
      }
    }
    [this.#bits, this.#letters, this.#padding] = [bits, letters, padding];
    this.offset += chunk.length;
    return output.subarray(0, length);
  }

  end(): Uint8Array<ArrayBuffer> {
    const spareBits = (this.#letters * 6) % 8;
    // An encoder leaves the spare bits of an unpadded end at 0.
    const cut = this.#padding ? this.#letters + this.#padding < 4 : this.#letters === 1 || this.#bits % 2 ** spareBits;
    if (cut) throw new Error('The data is cut short.');
    const bits = this.#bits >> spareBits;
    return Uint8Array.from([bits >> 8, bits].slice(3 - this.#letters));
  }
}

export const base64 = defineTransform({
  title: 'Base64',
  summary: 'Decode standard or URL-safe base64, with or without line breaks or a data: prefix',
  fields: {},
  extension: /\.(b64|base64)$/i,
  suits: ({ name }) => /\.(b64|base64)$/i.test(name),
  async *apply(input) {
    const [skipped, chunks] = await withoutDataPrefix(asUtf8(input));
    const decoder = new Decoder(skipped);
    for await (const chunk of chunks) yield decoder.push(chunk);
    yield decoder.end();
  },
});
