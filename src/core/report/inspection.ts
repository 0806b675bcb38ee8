/** What inspecting adds to a report. These are figures and names only: a body never becomes part of a report. */

/** `own` and `unmapped` stand once each beside the packages. Folders and files are below those. */
export const CONTENT_KINDS = ['package', 'own', 'unmapped', 'folder', 'file'] as const;
export type ContentKind = (typeof CONTENT_KINDS)[number];

/** A part of a script or style sheet. The parts of one level are sorted by size, and add up to what holds them. */
export interface ContentPart {
  /** Such as `react-dom`, `@babel/runtime`, `(own code)`, `(unmapped)`, `src/views` or `index.js`. */
  name: string;
  kind: ContentKind;
  /** After decompression. */
  bytes: number;
  /** An estimate. Only where coverage was recorded, and the part is large enough for it to tell. */
  unusedBytes?: number;
  /** On a package of a page with steps: `unusedBytes` as it stood before the first of them. */
  unusedBytesAtLoad?: number;
  /** On a large package: by how much the download shrinks when the file is compressed without it. */
  wireBytes?: number;
  /** On a package whose path gives its version, as those of pnpm and Yarn do. */
  version?: string;
  children?: ContentPart[];
}

/** A well-known library that was recognised by its code. It has a size only with no map, and where that is certain. */
export interface Library extends Partial<Omit<ContentPart, 'kind' | 'children'>> {
  name: string;
  /** How many locales, icons, languages, time zones or types of chart it holds, if it has such things. */
  items?: number;
}

/** `none`: the file names no map. `elsewhere`: it names one on another origin, which only the user may allow. */
export const SOURCE_MAP_STATES = ['used', 'none', 'elsewhere', 'missing', 'stale', 'broken', 'too-large'] as const;
export type SourceMapState = (typeof SOURCE_MAP_STATES)[number];

export interface SourceMapStatus {
  state: SourceMapState;
  /** `null` for a map that is inline, was picked by the user, or is not named. */
  url: string | null;
  /** A sentence or two for the reader. */
  message: string;
}

/** An image encoded again as WebP. */
export interface MeasuredImage {
  /** The format that its bytes have, such as `png`. */
  format: string;
  width: number;
  height: number;
  /** At its own size. Absent when it was resized, or is WebP or AVIF already. */
  webpBytes?: number;
  /** At the size that the page needs, where that is smaller. */
  resized?: { width: number; height: number; webpBytes: number };
}

/** What came of really doing each fix to a body. A figure is absent where its fix does not apply. */
export interface Measured {
  /** The body's length after decompression. */
  bytes: number;
  /** The start of the body's SHA-256, in hex. */
  hash: string;
  /** Of a body that was sent uncompressed. */
  compressed?: { gzipBytes: number; brotliBytes: number };
  /** Its length once minified, and what that takes off the compressed file. */
  minified?: { bytes: number; savedBytes: number };
  /** Its large `data:` URLs: their length, and what they add to the download. */
  inlineData?: { count: number; bytes: number; wireBytes: number };
  image?: MeasuredImage;
  /** A font's length as WOFF2. `subset` says what that holds, such as `9 icons`, where it is not the whole font. */
  font?: { bytes: number; subset?: string };
}

export const SKIP_CODES = [
  'too-large',
  'memory-full',
  'unavailable',
  'incomplete',
  'changed',
  'not-get',
  'animated',
  'forbidden',
  'unreadable',
  'cancelled',
] as const;
export type SkipCode = (typeof SKIP_CODES)[number];

/** Why a response was not inspected, or not all the way. */
export interface Skipped {
  code: SkipCode;
  message: string;
}

/** The fields that inspecting adds to a request. */
export interface InspectedRequest {
  /** Only on a script or style sheet whose source map could be used. */
  contents?: ContentPart[];
  /** Only on a script in which some were found. */
  libraries?: Library[];
  /** On every script and style sheet that was inspected. */
  sourceMap?: SourceMapStatus;
  measured?: Measured;
  skipped?: Skipped;
}

export const INSPECTION_STATES = ['running', 'done', 'cancelled', 'interrupted'] as const;

/** How far the inspection of a report has come. */
export interface Inspection {
  state: (typeof INSPECTION_STATES)[number];
  /** `recorded` bodies are those that the page received. `refetched` ones were downloaded again, and may differ. */
  bodies: 'recorded' | 'refetched';
  /** Where only later responses were fetched again: how many of `total` are those that the page received. */
  recorded?: number;
  /** Responses dealt with so far, the skipped ones included, and how many there are in all. */
  done: number;
  total: number;
  /** How many requests have `skipped` set. */
  skipped: number;
}

/** All the fields, so that assigning them also clears what an earlier attempt left. */
export const inspectedFields = ({
  contents,
  libraries,
  sourceMap,
  measured,
  skipped,
}: InspectedRequest): InspectedRequest => ({
  contents,
  libraries,
  sourceMap,
  measured,
  skipped,
});
