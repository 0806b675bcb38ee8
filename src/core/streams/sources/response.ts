import { encodingOf, fileNameOf, mimeTypeOf } from '../../report/headers';
import type { Payload } from '../define';
import { nameFromUrl } from '../file-name';

/** What a response says of the whole file. */
export interface Description
  extends Pick<Payload, 'name' | 'requestedName' | 'contentType' | 'mimeType' | 'charset' | 'size'> {
  etag: string | null;
  lastModified: string | null;
  /** When the server sent it. */
  date: string | null;
  /** The browser undid a Content-Encoding, so the server's lengths and offsets are not those of our bytes. */
  compressed: boolean;
}

/** Where a response's body starts in the file, and the file's length. `null` for a 206 that does not say. */
export function rangeOf({ status, headers }: Response): { start: number; total: number | null } | null {
  if (status !== 206) {
    const length = headers.get('content-length') ?? '';
    return { start: 0, total: /^\d+$/.test(length) && !headers.has('transfer-encoding') ? Number(length) : null };
  }
  const match = /^bytes[ =]*(\d+)-\d+\/(\d+|\*)$/i.exec(headers.get('content-range') ?? '');
  return match && { start: Number(match[1]), total: match[2] === '*' ? null : Number(match[2]) };
}

export function describeResponse(url: string, response: Response): Description {
  const header = (name: string): string | null => response.headers.get(name);
  const compressed = encodingOf(header('content-encoding') ?? undefined) !== null;
  // CORS shows Content-Length and hides Content-Encoding, so the length may be that of a compressed body.
  const lengthIsExact = !compressed && response.type !== 'cors';
  return {
    name: fileNameOf(header('content-disposition') ?? undefined) ?? nameFromUrl(response.url || url),
    requestedName: nameFromUrl(url),
    contentType: url.startsWith('http') ? header('content-type') : undefined,
    mimeType: mimeTypeOf(header('content-type') ?? undefined),
    charset: /charset="?([\w-]+)/i.exec(header('content-type') ?? '')?.[1] ?? null,
    size: lengthIsExact ? (rangeOf(response)?.total ?? null) : null,
    etag: header('etag'),
    lastModified: header('last-modified'),
    date: header('date'),
    compressed,
  };
}

/**
 * What promises the same bytes. A weak ETag does not. Neither does a Last-Modified that is less than a second before
 * the response's Date, since the file may change again within that second (RFC 9110, section 8.8.2.2).
 */
export function validatorOf({ etag, lastModified, date }: Description): string | null {
  if (etag && !etag.startsWith('W/')) return etag;
  return Date.parse(date ?? '') - Date.parse(lastModified ?? '') >= 1000 ? lastModified : null;
}

/** If-Range may carry a date only where there is no ETag at all (RFC 9110, section 13.1.5). */
export const ifRangeOf = ({ etag }: Description, validator: string): Record<string, string> =>
  etag === null || etag === validator ? { 'if-range': validator } : {};

export const versionOf = (file: Description): string | null =>
  validatorOf(file) && `${file.etag} ${file.lastModified} ${file.size}`;

/** Servers ignore If-Range, so we check too: the validator must be there again, and nothing may contradict it. */
export function isSameFile(before: Description, now: Description): boolean {
  const validator = validatorOf(before);
  const agrees = (key: 'etag' | 'lastModified' | 'size'): boolean =>
    before[key] === null || now[key] === null || before[key] === now[key];
  const confirmed = validator !== null && (validator === now.etag || validator === now.lastModified);
  return confirmed && !now.compressed && agrees('etag') && agrees('lastModified') && agrees('size');
}
