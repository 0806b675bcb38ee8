import type { BrotliStreamResult, BrotliWasmType } from 'brotli-wasm';
import type { Bytes } from '../../bytes';
import type { Chunks } from '../chunks';

/** Each call copies its input into the module's memory, and gives at most this much output. */
const PIECE_BYTES = 16 * 1024;
const OUTPUT_BYTES = 256 * 1024;

const corrupt = (): Error => new Error('This is Brotli data that is corrupt. Get the file again.');

/** Takes the library as an argument, because a browser and Node load it in different ways. */
export async function* unpackBrotli(chunks: Chunks, library: BrotliWasmType): Chunks {
  const { ResultSuccess, NeedsMoreOutput } = library.BrotliStreamResultCode;
  const stream = new library.DecompressStream();
  function decompress(piece: Bytes): { output: Bytes; code: number; used: number } {
    let result: BrotliStreamResult;
    try {
      result = stream.decompress(piece, OUTPUT_BYTES);
    } catch {
      throw corrupt();
    }
    const step = { output: result.buf as Bytes, code: result.code, used: result.input_offset };
    result.free();
    return step;
  }
  let code: number | undefined;
  try {
    for await (const chunk of chunks) {
      for (let at = 0, full = false; at < chunk.length || full; ) {
        if (code === ResultSuccess) throw corrupt();
        const step = decompress(chunk.subarray(at, at + PIECE_BYTES));
        code = step.code;
        at += step.used;
        full = code === NeedsMoreOutput || (code !== ResultSuccess && step.output.length === OUTPUT_BYTES);
        yield step.output;
      }
    }
    if (code !== ResultSuccess) throw new Error('This is Brotli data that is cut short. Get the file again.');
  } finally {
    stream.free();
  }
}
