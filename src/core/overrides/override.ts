/** A local file or folder that answers in place of a server. All of it is plain data, which crosses in messages. */
import * as v from 'valibot';

const amount = v.pipe(v.number(), v.minValue(0), v.finite());

export const compressionSchema = v.object({
  encoder: v.picklist(['none', 'deflate', 'brotli']),
  level: amount,
  scale: amount,
});

const sourceEntries = {
  /** As for blocking. */
  pattern: v.string(),
  /** The file's or the folder's own name. */
  name: v.string(),
  /** Where the extension can read each file, by its path in the folder. A single file has the path "". */
  files: v.record(v.string(), v.pipe(v.string(), v.regex(/^(blob:|data:|http:\/\/127\.0\.0\.1:\d+\/)/))),
};

/** A request of the real page that an override answers, and how the server sent it. */
const replacedSchema = v.object({
  url: v.string(),
  path: v.string(),
  headers: v.array(v.strictTuple([v.string(), v.string()])),
  headerBytes: amount,
  protocol: v.nullable(v.string()),
  compression: compressionSchema,
  /** The local file's size, and what its body would take on the wire. */
  fileBytes: amount,
  bodyBytes: amount,
});

const sentSchema = v.object({ url: v.string(), wireBytes: amount, protocol: v.nullable(v.string()) });

export const overrideSchema = v.object({
  ...sourceEntries,
  replaces: v.array(replacedSchema),
  /** What the site sent in the real load, for holding its responses on a slow link. */
  siteSent: v.array(sentSchema),
});

export type Override = v.InferOutput<typeof overrideSchema>;
export type OverrideSource = Omit<Override, 'replaces' | 'siteSent'>;
export type Sent = v.InferOutput<typeof sentSchema>;
export type Replaced = Override['replaces'][number];

export const MAX_OVERRIDE_BYTES = 25_000_000;

export const isFolder = ({ files }: OverrideSource): boolean => !Object.hasOwn(files, '');

export const describeOverride = (source: Pick<OverrideSource, 'name' | 'pattern'>): string =>
  `${source.name} in place of ${source.pattern}`;

export const unmatched = (source: OverrideSource): Error =>
  new Error(
    `The override ${describeOverride(source)} matched no request of the page. Check the pattern against the addresses in its report${isFolder(source) ? ', and that the folder has files of those names' : ''}.`,
  );

export async function readOverrideFile({ name, files }: OverrideSource, path: string): Promise<Blob> {
  const response = await fetch(files[path] ?? '');
  if (!response.ok) throw new Error(`${path || name} could not be read. Was it moved?`);
  const file = await response.blob();
  if (file.size > MAX_OVERRIDE_BYTES) throw new Error(`${path || name} is over the limit of 25 MB for an override.`);
  return file;
}
