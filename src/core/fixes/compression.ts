import { type Bytes, concat } from '../bytes';
import type { MadeBody, MakingFix } from './define';
import { MIN_BYTES } from './limits';
import { headerOf } from './site/file';
import type { Tools } from './tools';

const SAMPLES = 8;
const SAMPLE_BYTES = 8192;

/** Spares compressing megabytes of video or of an archive, only to learn that it is compressed already. */
async function looksLikeNoise(bytes: Bytes, tools: Tools): Promise<boolean> {
  if (bytes.length < 4 * SAMPLES * SAMPLE_BYTES) return false;
  const step = Math.floor(bytes.length / SAMPLES);
  const sample = concat(Array.from({ length: SAMPLES }, (_, i) => bytes.subarray(i * step, i * step + SAMPLE_BYTES)));
  return (await tools.gzip(sample)).length > sample.length * 0.97;
}

/** Goes by content and not by type, so that WebAssembly and uncompressed fonts get it too. */
export const compression: MakingFix<undefined, { gzip: MadeBody; brotli: MadeBody } | null> = {
  appliesTo: (body) => body.bytes.length >= MIN_BYTES && !headerOf(body, 'content-encoding'),
  async make({ bytes }, _order, tools) {
    if (await looksLikeNoise(bytes, tools)) return null;
    const gzip = await tools.gzip(bytes);
    if (gzip.length >= bytes.length * 0.95) return null;
    return {
      gzip: { bytes: gzip, headers: [['content-encoding', 'gzip']] },
      brotli: { bytes: await tools.brotli(bytes), headers: [['content-encoding', 'br']] },
    };
  },
};
