// The files that a trial fixes: those that its pages received, or all of a folder's.
import pLimit from 'p-limit';
import { areSameBytes, type Bytes } from '../../core/bytes';
import type { SkippedFix } from '../../core/fixes/plan';
import { fileFinder, type SiteFile } from '../../core/fixes/site/file';
import { MAX_BODY_BYTES } from '../../core/inspect/limits';
import { shownHeaders } from '../../core/inspect/responses';
import { resourceTypeOf } from '../../core/report/resource-type';
import { formatBytes } from '../../core/units';
import type { StoredResponse } from '../inspection/store';

/** Of a folder's files in memory. Video and sound are never read. */
const MAX_FOLDER_BYTES = 1_000_000_000;

export interface SiteFiles {
  files: SiteFile[];
  /** Those that were too large to read. */
  unread: Omit<SkippedFix, 'id'>[];
  fileAt(url: string): SiteFile | undefined;
  /** The file that a response is, unless the server sent something else this time. */
  fileOf(response: StoredResponse): SiteFile | undefined;
}

const isWhole = ({ row, status, bytes, missing }: StoredResponse): boolean =>
  row.method === 'GET' && status === 200 && !missing && Boolean(bytes?.length);

async function readFolder(urls: readonly string[], signal: AbortSignal): Promise<Pick<SiteFiles, 'files' | 'unread'>> {
  const unread: SiteFiles['unread'] = [];
  let held = 0;
  const read = await pLimit(6).map(urls, async (url): Promise<SiteFile | []> => {
    const response = await fetch(url, { signal, cache: 'no-store', credentials: 'omit' });
    const type = resourceTypeOf(null, response.headers.get('content-type')?.split(';')[0] ?? null);
    const declared = Number(response.headers.get('content-length'));
    const limit =
      declared > MAX_BODY_BYTES
        ? `${formatBytes(MAX_BODY_BYTES)} for one file`
        : type === 'image' && held > MAX_FOLDER_BYTES && `${formatBytes(MAX_FOLDER_BYTES)} for a folder`;
    if (!response.ok || type === 'media' || limit) {
      await response.body?.cancel();
      if (limit && type !== 'media')
        unread.push({ url, beforeBytes: declared, code: 'too-large', reason: `It is beyond the limit of ${limit}.` });
      return [];
    }
    const bytes = await response.bytes();
    held += bytes.length;
    return { url, type, headers: shownHeaders(response.headers), bytes, thirdParty: false };
  });
  return { files: read.flat(), unread };
}

export async function siteFilesOf(
  responses: readonly StoredResponse[],
  folderUrls: readonly string[] | undefined,
  signal: AbortSignal,
): Promise<SiteFiles> {
  const { files, unread } = await readFolder(folderUrls ?? [], signal);
  const folderOrigins = new Set(folderUrls?.map((url) => new URL(url).origin));
  const inFolder = fileFinder(files);
  const received = new Map<string, SiteFile>();
  const fileAt = (url: string): SiteFile | undefined => received.get(url) ?? inFolder(url);
  function fileOf(response: StoredResponse): SiteFile | undefined {
    const { row, bytes } = response;
    if (!bytes || !isWhole(response)) return undefined;
    const file = fileAt(row.url);
    if (file) return areSameBytes(file.bytes, bytes) ? file : undefined;
    // A folder answers the routes of a single-page app with its front page.
    return row.type === 'document'
      ? files.find((each) => each.type === 'document' && areSameBytes(each.bytes, bytes))
      : undefined;
  }
  for (const response of responses.filter(isWhole)) {
    const { row, headers, bytes } = response;
    const own = fileOf(response);
    const isText = row.type === 'script' || row.type === 'stylesheet' || row.type === 'document';
    if (folderOrigins.has(new URL(row.url).origin)) {
      // The folder has the bytes themselves, which take half the memory when they are shared with the recording.
      if (own) Object.assign(own, { bytes, charset: isText ? response.charset() : undefined });
    } else if (!received.has(row.url)) {
      // Whatever a folder's pages take from another server is not in the folder, and so not ours to change.
      const thirdParty = row.thirdParty || folderUrls !== undefined;
      const charset = isText ? response.charset() : undefined;
      received.set(row.url, { url: row.url, type: row.type, headers, bytes: bytes as Bytes, thirdParty, charset });
    }
  }
  return { files: [...files, ...received.values()], unread, fileAt, fileOf };
}
