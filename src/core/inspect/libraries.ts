/** Recognises well-known libraries in a script, and where in it they are if that is certain. */
import type { Library } from '../report/inspection';
import { KNOWN_LIBRARIES, type KnownLibrary } from './known-libraries';
import type { Span } from './source-map';

type Stretch = [start: number, end: number];

const BANNER_LENGTH = 300;

/** The file's name without its version, hash and ending. */
const stemOf = (url: string): string =>
  (url.split(/[?#]/)[0]?.split('/').at(-1) ?? '').replace(/[-.@]v?\d+\.\d+\.\d+|\.min\b|\.[\da-f]{8,}\b|\.m?js$/g, '');

function betweenEnds(
  text: string,
  { first, last, bytes: [least, most] }: NonNullable<KnownLibrary['ends']>,
): Stretch[] {
  const ending = last.exec(text);
  if (!ending) return [];
  const end = ending.index + ending[0].length;
  const from = Math.max(0, end - most);
  const start = [...text.slice(from, Math.max(0, end - least)).matchAll(first)].at(-1)?.index;
  return start === undefined ? [] : [[from + start, end]];
}

function stretchesOf(text: string, { ends, isItemsFrom }: KnownLibrary, items: Stretch[]): Stretch[] {
  if (isItemsFrom) return items.length >= isItemsFrom ? items : [];
  return ends && items.length <= (ends.maxItems ?? items.length) ? betweenEnds(text, ends) : [];
}

/** `spans` has only the libraries whose size is known, as a source map would give them. */
export function recognise(text: string, url: string): { libraries: Library[]; spans: Span[] } {
  const found = KNOWN_LIBRARIES.filter(({ signs }) => signs.every((sign) => sign.test(text)));
  const spans: Span[] = [];
  const libraries = found.map((known): Library => {
    const { name, item, file, needsBanner } = known;
    const items = item
      ? Array.from(text.matchAll(item), (each): Stretch => [each.index, each.index + each[0].length])
      : [];
    const isAlone =
      found.length === 1 &&
      file?.test(stemOf(url)) &&
      (!needsBanner || known.version?.test(text.slice(0, BANNER_LENGTH)));
    const stretches: Stretch[] = isAlone ? [[0, text.length]] : stretchesOf(text, known, items);
    for (const [start, end] of stretches) spans.push({ start, end, source: `node_modules/${name}/index.js` });
    const version = known.version?.exec(text)?.[1]?.slice(0, 40);
    return { name, ...(version && { version }), ...(item && { items: items.length }) };
  });
  spans.sort((a, b) => a.start - b.start);
  // Libraries that seem to lie inside one another have not been found for certain.
  const overlap = spans.some(({ start }, i) => start < (spans[i - 1]?.end ?? 0));
  return { libraries, spans: overlap ? [] : spans };
}
