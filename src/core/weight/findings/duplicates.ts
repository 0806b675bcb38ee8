import type { RequestRow } from '../report';
import { bodyBytes, type Check, isDownload, whole } from './define';

/** Below this, two different files too often have the same size. */
const MIN_BYTES = 1000;
const STATIC_NAME = /\/([^/]+\.(?:m?js|css|wasm|woff2?|[ot]tf|png|jpe?g|gif|webp|avif|svg|mp4|webm))$/i;

/**
 * Without the bodies, sameness goes by these signs, the surest first. An ETag is no sign across URLs: nginx makes it
 * from the time and the size alone, so a video's segments can all have one.
 */
function signsOf(row: RequestRow): [sign: string, note: string][] {
  const size = row.decodedBytes || bodyBytes(row);
  const { etag = '' } = row.headers;
  const name = STATIC_NAME.exec(row.url.split(/[?#]/)[0] ?? '')?.[1];
  const signs: [string, string][] = [[`url ${size} ${etag} ${row.url.split('#')[0]}`, 'Same URL and size as']];
  if (name) signs.push([`name ${size} ${name}`, 'Same name and size as']);
  return signs;
}

export const duplicates: Check = {
  title: 'Downloaded more than once',
  fix: 'Load each file from one URL, and let the browser cache it.',
  find(rows) {
    const firsts = new Map<string, RequestRow>();
    const downloads = rows.filter((row) => isDownload(row) && row.method === 'GET' && bodyBytes(row) >= MIN_BYTES);
    return downloads.flatMap((row) => {
      const signs = signsOf(row);
      for (const [i, [sign, note]] of signs.entries()) {
        const first = firsts.get(sign);
        if (!first) continue;
        // An API can give two answers of one size at one URL.
        const sure = i === 0 && (row.type !== 'fetch' || 'etag' in row.headers);
        return { ...whole(row, `${note} ${i === 0 ? 'an earlier request' : first.url}`), measured: sure };
      }
      for (const [sign] of signs) firsts.set(sign, row);
      return [];
    });
  },
};
