import * as v from 'valibot';
import { CONTENT_KINDS, type ContentPart, INSPECTION_STATES, SKIP_CODES, SOURCE_MAP_STATES } from './inspection';
import { storableUrl } from './safe-url';

/** Levels of parts in a file, the packages included. Deeper folders are joined into the names of their files. */
export const MAX_CONTENT_DEPTH = 8;

const count = v.pipe(v.number(), v.integer(), v.minValue(0), v.maxValue(1e13));

const figures = {
  name: v.string(),
  unusedBytes: v.optional(count),
  unusedBytesAtLoad: v.optional(count),
  wireBytes: v.optional(count),
  version: v.optional(v.string()),
};

const partsSchema = (levels: number): v.GenericSchema<ContentPart[]> =>
  v.array(
    v.object({
      ...figures,
      kind: v.picklist(CONTENT_KINDS),
      bytes: count,
      children: v.optional(levels > 1 ? partsSchema(levels - 1) : v.never()),
    }),
  );

const image = v.object({
  format: v.string(),
  width: count,
  height: count,
  webpBytes: v.optional(count),
  resized: v.optional(v.object({ width: count, height: count, webpBytes: count })),
});

/** The entries of an `InspectedRequest`, for the schema of a request. */
export const inspectedRequestEntries = {
  contents: v.optional(partsSchema(MAX_CONTENT_DEPTH)),
  libraries: v.optional(v.array(v.object({ ...figures, bytes: v.optional(count), items: v.optional(count) }))),
  sourceMap: v.optional(
    v.object({
      state: v.picklist(SOURCE_MAP_STATES),
      url: v.nullable(v.pipe(v.string(), v.transform(storableUrl))),
      message: v.string(),
    }),
  ),
  measured: v.optional(
    v.object({
      bytes: count,
      hash: v.string(),
      compressed: v.optional(v.object({ gzipBytes: count, brotliBytes: count })),
      minified: v.optional(v.object({ bytes: count, savedBytes: count })),
      inlineData: v.optional(v.object({ count, bytes: count, wireBytes: count })),
      image: v.optional(image),
      font: v.optional(v.object({ bytes: count, subset: v.optional(v.string()) })),
    }),
  ),
  skipped: v.optional(v.object({ code: v.picklist(SKIP_CODES), message: v.string() })),
};

export const inspectionSchema = v.object({
  state: v.picklist(INSPECTION_STATES),
  bodies: v.picklist(['recorded', 'refetched']),
  recorded: v.optional(count),
  done: count,
  total: count,
  skipped: count,
});
