/** The one shape that live, exact and imported recordings all take. */

import type { Conditions } from './conditions';
import type { GatheredReportFields, GatheredRequestFields } from './gathered';
import type { PageErrorFields, TextFields } from './health';
import type { InspectedRequest, Inspection } from './inspection';
import type { Trial } from './trial';

export const REPORT_FORMAT_VERSION = 1;

export const RESOURCE_TYPES = [
  'document',
  'script',
  'stylesheet',
  'image',
  'media',
  'font',
  'fetch',
  'websocket',
  'other',
] as const;
export type ResourceType = (typeof RESOURCE_TYPES)[number];

export const MODES = ['live', 'exact', 'imported'] as const;
export type Mode = (typeof MODES)[number];

/** `cold` and `warm` were asked for; `unknown` is whatever state the browser's cache happened to be in. */
export const VISITS = ['cold', 'warm', 'unknown'] as const;
export type Visit = (typeof VISITS)[number];

/** `revalidated` is a 304. `service-worker` was answered by one, whose own download is a row of its own. */
export const CACHE_STATES = ['network', 'hit', 'revalidated', 'service-worker'] as const;
export type CacheState = (typeof CACHE_STATES)[number];

export const SIZE_SOURCES = [
  'debugger',
  'resource-timing',
  'content-length',
  'headers',
  'cache',
  'no-response',
  'har',
  'override',
  'folded',
  'unknown',
] as const;
export type SizeSource = (typeof SIZE_SOURCES)[number];

export const CONTEXTS = ['page', 'frame', 'worker', 'shared-worker', 'service-worker'] as const;
export type RequestContext = (typeof CONTEXTS)[number];

export const REQUEST_STATES = ['done', 'open', 'failed'] as const;
export type RequestState = (typeof REQUEST_STATES)[number];

/**
 * Why the browser fetched something that the page does not use, or not yet: the tab's icon, a file named in a 103
 * response, or another page that speculation rules had it prefetch or prerender.
 */
export const PURPOSES = ['favicon', 'early-hint', 'prefetch', 'prerender'] as const;
export type Purpose = (typeof PURPOSES)[number];

export const INITIATOR_TYPES = ['parser', 'script', 'preload', 'preflight', 'redirect', 'other'] as const;

/** What asked for a request. */
export interface Initiator {
  type: (typeof INITIATOR_TYPES)[number];
  /** The document, style sheet or script that asked, the hop that redirected, or the request that a preflight is for. */
  url: string | null;
  /** Counted from 1. */
  line: number | null;
}

/** One request, or one hop of a redirect chain. `null` always means "not known". */
export interface RequestRow extends GatheredRequestFields, InspectedRequest {
  /** Unique within its report. */
  id: string;
  url: string;
  method: string;
  status: number | null;
  type: ResourceType;
  mimeType: string | null;
  /** The registrable domain, or the host where there is none. */
  site: string;
  /** The company behind the site where known, else the site. */
  owner: string;
  thirdParty: boolean;
  context: RequestContext;
  /** The frame or worker that asked, when it is not the page itself. */
  contextUrl: string | null;
  /** Bytes from the network, headers included. */
  transferBytes: number | null;
  /** What certainly arrived: `transferBytes` where that is known. Totals sum this. */
  minimumBytes: number;
  headerBytes: number | null;
  /** The body after decompression, wherever it came from. */
  decodedBytes: number | null;
  /** On a response from a cache: what its body took when it was downloaded, where the page may know that. */
  cachedBodyBytes?: number;
  sizeSource: SizeSource;
  /** Content-Encoding, in lower case. */
  encoding: string | null;
  cache: CacheState;
  state: RequestState;
  /** Why a failed request failed. */
  error: string | null;
  protocol: string | null;
  /** Since the report's `startedAt`. */
  startMs: number;
  /** From the start until the response's headers. */
  waitMs: number | null;
  durationMs: number | null;
  /** From Content-Disposition: decoded, but not yet made safe for a file system. */
  fileName: string | null;
  /** Absolute, on a hop that redirected. */
  redirectUrl: string | null;
  /** Only the response headers that `keptHeaders` allows, with names in lower case. */
  headers: Record<string, string>;
  /** In exact recordings, and in HAR files that have it. */
  initiator?: Initiator;
  purpose?: Purpose;
  /** The recording's `block` option kept it from being sent. It weighs a known 0, and is no error. */
  blocked?: boolean;
  /** A Playwright test answered it in place of the server, so its real size is not known. */
  mocked?: boolean;
  /** The local file that answered in place of the server. Its size is worked out with the server's compression. */
  override?: string;
  /** The name of the step in which the request started. Absent where the report has no `steps`. */
  step?: string;
  /** Set on a row that stands for many requests of one site, type and cache state. Its sizes are their sums. */
  folded?: { requests: number; unknownRequests: number };
}

export interface Totals {
  /** A lower bound when `unknownRequests` is above 0 or the report is `partial`. */
  transferBytes: number;
  /** Over the requests whose decoded size is known. */
  decodedBytes: number;
  requests: number;
  unknownRequests: number;
  /** How many of `unknownRequests` are the browser's own for the favicon. Absent when none is. */
  unknownFavicons?: number;
}

/** The load, or something that was done after it, with the sums of the requests that started in it. */
export interface Step extends Totals {
  /** Unique within its report. */
  name: string;
  /** Since the report's `startedAt`. */
  startMs: number;
  /** Why the step's script failed. */
  error?: string;
}

/** Something that the reader must know to trust the numbers. */
export interface ReportNotice {
  code: string;
  message: string;
}

/** The run of several pages that a result came from, so that a file of results shows whether it is whole. */
export interface RunStamp {
  id: string;
  /** This result's place in it, from 1. */
  page?: number | undefined;
  /** How many pages the run had to weigh, as far as it knew by then. */
  pages: number;
  /** With `--shard`: how many of the shards have pages. */
  shards?: number | undefined;
}

export interface Report extends GatheredReportFields, PageErrorFields, TextFields {
  formatVersion: typeof REPORT_FORMAT_VERSION;
  id: string;
  url: string;
  title: string;
  mode: Mode;
  visit: Visit;
  /** Milliseconds since the epoch. */
  startedAt: number;
  /** Whole requests may be missing, so the totals are a lower bound. A notice says why. */
  partial: boolean;
  notices: ReportNotice[];
  totals: Totals;
  requests: RequestRow[];
  /** In order, starting with `load`. `totals` is the sum of them all. */
  steps?: Step[];
  /** The screen, and the options that change a total. Absent where they are not known. */
  conditions?: Conditions;
  /** How long after the load event the recording stopped. Absent where live mode simply goes on. */
  stoppedAfterLoadMs?: number;
  /** Set once the responses are being looked into. */
  inspection?: Inspection;
  /** Set once fixes have been tried on the page. */
  trial?: Trial | undefined;
  run?: RunStamp | undefined;
  /** The name of the Playwright test that recorded it. That, and not its address, is what it is compared by. */
  test?: string | undefined;
  /** On an imported report: its file, and what measured it (`exact`, `live` or the program that wrote the HAR). */
  imported?: { file: string; recorder: string };
}
