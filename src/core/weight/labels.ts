import { formatWhole } from '../units';
import type { CacheState, RequestContext, RequestRow, ResourceType, SizeSource } from './report';

export const TYPE_LABELS: Record<ResourceType, string> = {
  document: 'Documents',
  script: 'Scripts',
  stylesheet: 'Styles',
  image: 'Images',
  media: 'Media',
  font: 'Fonts',
  fetch: 'Fetch/XHR',
  websocket: 'WebSockets',
  other: 'Other',
};

export const CACHE_LABELS: Record<CacheState, string> = {
  network: 'Downloaded',
  hit: 'From cache',
  revalidated: 'Revalidated (304)',
  'service-worker': 'From service worker',
};

export const CONTEXT_LABELS: Record<RequestContext, string> = {
  page: 'Page',
  frame: 'Frame',
  worker: 'Worker',
  'shared-worker': 'Shared worker',
  'service-worker': 'Service worker',
};

export const SIZE_SOURCE_LABELS: Record<SizeSource, string> = {
  debugger: 'Counted by the debugger',
  'resource-timing': 'Resource Timing, plus the response headers',
  'content-length': 'Content-Length, plus the response headers',
  headers: 'Response headers only: there was no body',
  cache: 'Nothing crossed the network',
  har: 'Read from the HAR file',
  folded: 'The sum of many small requests',
  unknown: 'The size was not revealed',
};

/** A short name for a request: its suggested file name, the end of its path, or its host. */
export function requestName({ url, fileName, folded, site }: RequestRow): string {
  if (folded) return `${formatWhole(folded.requests)} more from ${site}`;
  if (fileName) return fileName;
  if (!URL.canParse(url)) return url;
  const { pathname, search, host } = new URL(url);
  return (pathname.split('/').findLast(Boolean) ?? host) + search;
}
