import type { RequestRow } from './report';
import { stepOf } from './steps';
import { requestName, TYPE_LABELS } from './words';

/** An empty string lets everything through. */
export interface RequestFilter {
  text: string;
  type: string;
  party: string;
  cache: string;
  frame: string;
  step: string;
}

export const NO_FILTER: RequestFilter = { text: '', type: '', party: '', cache: '', frame: '', step: '' };

export const partyKey = (row: RequestRow): string => (row.thirdParty ? 'third' : 'first');
export const frameKey = (row: RequestRow): string => `${row.context} ${row.contextUrl ?? ''}`;

/** Works a row's text out once, since searching and sorting ask again on every key press. */
function remembered(textOf: (row: RequestRow) => string): (row: RequestRow) => string {
  const texts = new WeakMap<RequestRow, string>();
  return (row) => {
    const text = texts.get(row) ?? textOf(row).toLowerCase();
    texts.set(row, text);
    return text;
  };
}

const searchText = remembered(({ url, fileName, owner, mimeType, status, method }) =>
  [url, url.includes('%') ? readable(url) : '', fileName, owner, mimeType, status, method].join(' '),
);

/** Every word of the text must be found, in any letter case. A word that starts with `-` must not. */
export function filterRows(
  rows: readonly RequestRow[],
  { text, type, party, cache, frame, step }: RequestFilter,
): RequestRow[] {
  const words = text.toLowerCase().split(/\s+/).filter(Boolean);
  const hasWords = (row: RequestRow): boolean => {
    const haystack = searchText(row);
    return words.every((word) => (/^-./.test(word) ? !haystack.includes(word.slice(1)) : haystack.includes(word)));
  };
  return rows.filter(
    (row) =>
      (!type || row.type === type) &&
      (!party || partyKey(row) === party) &&
      (!cache || row.cache === cache) &&
      (!frame || frameKey(row) === frame) &&
      (!step || stepOf(row) === step) &&
      (words.length === 0 || hasWords(row)),
  );
}

/** A URL with its percent escapes decoded, as the address bar shows it. */
export function readable(url: string): string {
  try {
    return decodeURI(url);
  } catch {
    // The address bar too shows a malformed escape as it is.
    return url;
  }
}

const SORT_VALUES = {
  name: remembered(requestName),
  status: (row) => row.status,
  type: (row) => TYPE_LABELS[row.type],
  owner: (row) => row.owner.toLowerCase(),
  transferred: (row) => row.transferBytes ?? (row.minimumBytes || null),
  decoded: (row) => row.decodedBytes,
  time: (row) => row.durationMs,
  start: (row) => row.startMs,
} satisfies Record<string, (row: RequestRow) => string | number | null>;

export interface Sort {
  key: keyof typeof SORT_VALUES;
  descending: boolean;
}

/** What is not known comes last in either direction. */
export function sortRows(rows: readonly RequestRow[], { key, descending }: Sort): RequestRow[] {
  const sign = descending ? -1 : 1;
  return rows
    .map((row) => ({ row, value: SORT_VALUES[key](row) }))
    .sort(({ value: a }, { value: b }) => {
      if (a === null || b === null) return Number(a === null) - Number(b === null);
      return a === b ? 0 : a < b ? -sign : sign;
    })
    .map(({ row }) => row);
}
