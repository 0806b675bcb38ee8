import type { Hint } from './define';
import { nameFromUrl } from './file-name';

/** A file loses its `blob` when the job is stored, and must then be picked again. */
export type Source = { url: string } | { name: string; version: string | null; blob: Blob | null };

export const fileSource = (file: File): Source => ({
  name: file.name,
  version: `${file.name} ${file.size} ${file.lastModified}`,
  blob: file,
});

export const isSocket = (source: Source): boolean => 'url' in source && /^wss?:/.test(source.url);

export const labelOf = (source: Source): string => ('url' in source ? source.url.slice(0, 500) : source.name);

export function hintOf(source: Source): Hint {
  if (!('url' in source)) return { name: source.name, mimeType: source.blob?.type || null };
  const mimeType = isSocket(source) ? 'application/x-ndjson' : /^data:([^;,]+)/.exec(source.url)?.[1];
  return { name: nameFromUrl(source.url), mimeType: mimeType ?? null };
}

/** Checks an address, and drops its fragment. */
export function urlSource(text: string): Source {
  const address = text.trim();
  const url = URL.canParse(address) ? new URL(address) : null;
  if (!url || !/^(https?|wss?|blob|data):$/.test(url.protocol)) {
    throw new Error(`"${address.slice(0, 80)}" is not an http, https, ws, wss, blob or data address.`);
  }
  if (url.username || url.password) {
    throw new Error('Take the user name and password out of the address, and sign in from a tab instead.');
  }
  url.hash = '';
  return { url: url.href };
}
