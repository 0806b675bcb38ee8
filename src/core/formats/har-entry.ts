import * as v from 'valibot';
import { keptHeaders } from '../report/headers';
import { type ChromeStack, initiatorOf } from '../report/initiators';
import { storableUrl } from '../report/safe-url';
import { ContentError } from './json-values';
import { MAX_AMOUNT } from './report-schema';

/** Programs that write HAR bend every rule, so a field that is missing or makes no sense is simply not known. */
const lenient = <Output>(schema: v.GenericSchema<unknown, Output>): v.GenericSchema<unknown, Output | null> =>
  v.fallback(v.nullish(schema, null), null);

const numeral = v.pipe(v.string(), v.regex(/^\d+(\.\d+)?$/), v.transform(Number));
export const looseAmount = lenient(v.pipe(v.union([v.number(), numeral]), v.minValue(0), v.maxValue(MAX_AMOUNT)));
const size = v.pipe(
  looseAmount,
  v.transform((bytes) => bytes && Math.round(bytes)),
);
export const looseText = lenient(v.pipe(v.union([v.string(), v.number()]), v.transform(String)));
export const looseDate = lenient(
  v.pipe(v.string(), v.transform(Date.parse), v.number(), v.minValue(0), v.maxValue(MAX_AMOUNT)),
);

/** An object whose fields are all lenient, so that it can stand in for itself when it is missing. */
export const looseObject = <Entries extends v.ObjectEntries>(entries: Entries) =>
  v.pipe(
    v.optional(v.unknown(), null),
    v.transform((input) => (typeof input === 'object' && input && !Array.isArray(input) ? input : {})),
    v.object(entries),
  );

const headers = v.pipe(
  lenient(v.array(looseObject({ name: looseText, value: looseText }))),
  v.transform((list) => {
    const all = (list ?? []).map(({ name, value }) => ({ name: name ?? '', value: value ?? '' }));
    return { kept: keptHeaders(all), location: all.find(({ name }) => /^location$/i.test(name))?.value };
  }),
);

const place = { url: looseText, lineNumber: looseAmount };
const stack: v.GenericSchema<unknown, ChromeStack> = v.object({
  callFrames: v.array(looseObject({ ...place, functionName: looseText })),
  parent: lenient(v.lazy(() => stack)),
});
/** Chrome writes an object, and WebPageTest only the address. A long stack goes no further than this. */
const initiator = lenient(
  v.pipe(
    v.union([
      v.object({ type: looseText, ...place, stack: lenient(stack) }),
      v.pipe(
        v.string(),
        v.transform((url) => ({ url })),
      ),
    ]),
    v.transform((given) => initiatorOf(given, storableUrl)),
  ),
);

/** The little of an entry that a report needs. Bodies, cookies and request headers go no further than this. */
const entrySchema = v.object({
  pageref: looseText,
  startedDateTime: looseDate,
  time: looseAmount,
  request: v.object({ method: looseText, url: v.pipe(v.string(), v.transform(storableUrl)) }),
  response: looseObject({
    status: size,
    httpVersion: looseText,
    headers,
    redirectURL: looseText,
    headersSize: size,
    bodySize: size,
    content: looseObject({ size, mimeType: looseText }),
    _transferSize: size,
    _error: lenient(
      v.union([
        v.string(),
        v.pipe(
          v.object({ message: v.string() }),
          v.transform(({ message }) => message),
        ),
      ]),
    ),
    _failureText: looseText,
    _fetchedViaServiceWorker: lenient(v.boolean()),
  }),
  timings: looseObject({ receive: looseAmount }),
  _initiator: initiator,
  _resourceType: looseText,
  _fromCache: lenient(v.union([v.string(), v.boolean()])),
  _fetchType: looseText,
  _bytesIn: size,
  _objectSizeUncompressed: size,
  _weighbridge: v.optional(v.unknown()),
});
export type HarEntry = v.InferOutput<typeof entrySchema>;

export function parseHarEntry(input: unknown, number: number): HarEntry {
  const result = v.safeParse(entrySchema, input);
  if (!result.success) throw new ContentError(`Entry ${number} has no request URL. Export the file again.`);
  return result.output;
}
