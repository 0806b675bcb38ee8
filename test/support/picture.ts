import { noise } from './lab';

/** A route that serves a square, incompressible BMP of `side` pixels, which must be a multiple of 4. */
export const picture = (side) => (_request, response) => {
  const header = Buffer.alloc(26);
  header.write('BM');
  header.writeUInt32LE(26 + 3 * side ** 2, 2);
  header.writeUInt32LE(26, 10);
  header.writeUInt32LE(12, 14);
  for (const [i, value] of [side, side, 1, 24].entries()) header.writeUInt16LE(value, 18 + 2 * i);
  response.setHeader('content-type', 'image/bmp').setHeader('cache-control', 'max-age=31536000');
  response.end(Buffer.concat([header, noise(3 * side ** 2)]));
};
