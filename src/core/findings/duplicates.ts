import type { RequestRow } from '../report/report';
import { bodyBytes, isDownload } from '../report/totals';
import { adviceByKind, type FindingRule, type Saving, whole } from './define';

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

const PRECACHED = 'Downloaded by both the page and its service worker';
const ADVICE = {
  precached:
    'Let the service worker’s precache take these files from the browser’s cache, by giving them hashed names and a long lifetime in place of a revision.',
  sameUrl: 'Ask for each of these files once, or let the browser cache it.',
  otherUrl: 'Load each file from one URL, and let the browser cache it.',
};

interface Copy extends Saving {
  advice: string;
}

const addressOf = ({ url }: RequestRow): string => url.split('#')[0] ?? url;

function copyOf(row: RequestRow, first: RequestRow, sign: string, measured: boolean): Copy {
  const sameUrl = addressOf(row) === addressOf(first);
  const precached = (row.context === 'service-worker') !== (first.context === 'service-worker');
  const note = precached ? PRECACHED : `${sign} ${sameUrl ? 'an earlier request' : first.url}`;
  return { ...whole(row, note), measured, advice: ADVICE[precached ? 'precached' : sameUrl ? 'sameUrl' : 'otherUrl'] };
}

export const duplicates: FindingRule = {
  title: 'Downloaded more than once',
  fix: adviceByKind((saving) => (saving as Copy).advice),
  method: {
    measured:
      'These are the bytes of each later copy. Inspected bodies are compared by SHA-256, and others by URL and size.',
    estimated: 'Without their bodies, two files of one name and size are taken to be the same.',
  },
  find(rows, { inspection }) {
    const firsts = new Map<string, RequestRow>();
    const downloads = rows.filter((row) => isDownload(row) && row.method === 'GET' && bodyBytes(row) >= MIN_BYTES);
    return downloads.flatMap((row) => {
      const { hash } = row.measured ?? {};
      const twin = hash && firsts.get(hash);
      // An address that was fetched again has one body, whatever the page was given each time.
      if (twin && (inspection?.bodies === 'recorded' || twin.url !== row.url))
        return copyOf(row, twin, 'Same bytes as', true);
      const signs = signsOf(row);
      for (const [i, [sign, note]] of signs.entries()) {
        const first = firsts.get(sign);
        if (!first || (hash && first.measured && first.measured.hash !== hash)) continue;
        // An API can give two answers of one size at one URL.
        return copyOf(row, first, note, i === 0 && (row.type !== 'fetch' || 'etag' in row.headers));
      }
      for (const [sign] of signs) firsts.set(sign, row);
      if (hash) firsts.set(hash, row);
      return [];
    });
  },
};
