// Payloads of any size, made by repeating one block, so that the server costs little and holds no memory.
import { pipeline, Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import { reading } from '../../src/cli/demo/payload-data';
import { noise } from '../support/lab';

export const MB = 1e6;
export const RECORDS_A_BLOCK = 10_000;

/** Lines of exactly 100 bytes, each with a random token, so that a block is 1 MB and packs as a real log would. */
function recordLine(id) {
  const bare = JSON.stringify({ ...reading(id), token: '' });
  const token = noise(60, String(id))
    .toString('base64')
    .slice(0, 99 - Buffer.byteLength(bare));
  return `${JSON.stringify({ ...reading(id), token })}\n`;
}

export const RECORDS = Buffer.from(Array.from({ length: RECORDS_A_BLOCK }, (_, id) => recordLine(id)).join(''));

/** Three gzip members fill whole base64 groups, so that the block can be repeated. */
export const PACKED_RECORDS = {
  block: Buffer.from(
    `${Buffer.concat(Array(3).fill(gzipSync(RECORDS)))
      .toString('base64')
      .replace(/.{76}/g, '$&\n')}\n`,
  ),
  records: 3 * RECORDS_A_BLOCK,
};

export function* repeated(block, times) {
  for (let i = 0; i < times; i++) yield block;
}

/** The address at which `site` sends `block`, `times` over. */
export const serveRepeated = (site, name, block, times, headers) =>
  site.route(name, (_req, res) => {
    res.writeHead(200, {
      'content-type': 'application/octet-stream',
      'content-length': block.length * times,
      ...headers,
    });
    pipeline(Readable.from(repeated(block, times)), res, () => {});
  }).url;

export const rate = (megabytes, ms) => `${Math.round((megabytes * 1000) / ms)} MB/s`;
