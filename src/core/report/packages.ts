// The packages of a file, whether a source map named them or they were recognised without one.
import type { CoverageFields } from './gathered';
import type { ContentPart, InspectedRequest } from './inspection';

/** A file's parts by its source map. Without one: the libraries whose size is known, and the rest as one part. */
export function partsOf({
  contents,
  libraries = [],
  measured,
  coverage,
}: InspectedRequest & CoverageFields): ContentPart[] {
  if (contents) return contents;
  const parts = libraries.flatMap(({ items: _, bytes, ...library }): ContentPart | [] =>
    bytes === undefined ? [] : { ...library, kind: 'package', bytes },
  );
  const rest = parts.reduce((left, { bytes }) => left - bytes, measured?.bytes ?? 0);
  if (parts.length === 0 || rest <= 0) return parts;
  const unused = coverage && parts.reduce((left, { unusedBytes = 0 }) => left - unusedBytes, coverage.unused);
  const unusedBytes = unused === undefined ? undefined : Math.min(rest, Math.max(0, unused));
  parts.push({ name: '(other code)', kind: 'unmapped', bytes: rest, unusedBytes });
  return parts.sort((a, b) => b.bytes - a.bytes);
}

export const packagesOf = (row: InspectedRequest): ContentPart[] =>
  partsOf(row).filter(({ kind }) => kind === 'package');

/** The libraries that were recognised in a file with no source map, and whose size is not known. */
export const unsizedLibraries = ({ contents, libraries = [] }: InspectedRequest): string[] =>
  contents ? [] : libraries.flatMap(({ name, bytes }) => (bytes === undefined ? name : []));

/** What a package adds to its file's download: as measured, or else taken to compress like the rest. */
export const wireBytesOf = (
  { bytes, wireBytes }: Pick<ContentPart, 'bytes' | 'wireBytes'>,
  bodyBytes: number,
  { measured }: InspectedRequest,
): number => wireBytes ?? bodyBytes * Math.min(1, bytes / (measured?.bytes || bytes || 1));

/** A package that is only set up still runs a tenth or so of its code. */
const IDLE_SHARE = 0.8;
const MIN_SHARE_MORE = 0.15;
const MIN_IDLE_BYTES = 20_000;

/** Whether a package of `bytes` hardly ran in one place, and did in another. The other two are its unused shares there. */
export const ranOnlyElsewhere = (bytes: number, here: number, elsewhere: number): boolean =>
  bytes >= MIN_IDLE_BYTES && here >= IDLE_SHARE && here - elsewhere >= MIN_SHARE_MORE;
