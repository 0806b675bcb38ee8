import { type CachedSteps, cachedStepsOf } from './cached-steps';
import { cachedBodySize, type FirstVisit, firstVisitOf } from './first-visit';
import { describeMissing } from './missing';
import { RESOURCE_TYPES, type Report, type RequestRow, type ResourceType } from './report';
import { requestCount } from './totals';
import { wrongPage } from './wrong-page';

const HEAVIEST = 5;

export interface TypeShare {
  type: ResourceType;
  bytes: number;
  requests: number;
  lowerBound: boolean;
}

/** All that the popup needs for its first paint, whatever the number of requests. */
export interface Summary extends Omit<Report, 'requests'> {
  /** Heaviest first. */
  types: TypeShare[];
  heaviest: RequestRow[];
  thirdPartyBytes: number;
  /** Requests that the HTTP cache answered, and what they would have cost where that is known. */
  cached: { requests: number; bytes: number; lowerBound: boolean };
  /** Some request's decoded size is not known. */
  decodedLowerBound: boolean;
  /** The requests of unknown size, in words. */
  missing: string | null;
  firstVisit: FirstVisit;
  cachedSteps: CachedSteps | null;
  /** Why this is not the page that was asked for. */
  wrongPage: string | null;
}

export const heaviestFirst = (rows: readonly RequestRow[]): RequestRow[] =>
  rows.toSorted((a, b) => b.minimumBytes - a.minimumBytes);

export function summarize(whole: Report): Summary {
  const { requests, ...report } = whole;
  const types = new Map(RESOURCE_TYPES.map((type) => [type, { type, bytes: 0, requests: 0, lowerBound: false }]));
  const cached = { requests: 0, bytes: 0, lowerBound: false };
  let thirdPartyBytes = 0;
  for (const row of requests) {
    const share = types.get(row.type) as TypeShare;
    share.bytes += row.minimumBytes;
    share.requests += requestCount(row);
    share.lowerBound ||= row.transferBytes === null;
    if (row.thirdParty) thirdPartyBytes += row.minimumBytes;
    if (row.cache !== 'hit' && row.cache !== 'revalidated') continue;
    const spared = cachedBodySize(row);
    cached.requests += requestCount(row);
    cached.bytes += spared ?? 0;
    cached.lowerBound ||= spared === null;
  }
  return {
    ...report,
    types: [...types.values()].filter((share) => share.requests > 0).sort((a, b) => b.bytes - a.bytes),
    heaviest: heaviestFirst(requests)
      .slice(0, HEAVIEST)
      .map(({ contents: _, ...row }) => row),
    thirdPartyBytes,
    cached,
    decodedLowerBound: report.partial || requests.some(({ decodedBytes }) => decodedBytes === null),
    missing: describeMissing(requests),
    firstVisit: firstVisitOf(whole),
    cachedSteps: cachedStepsOf(whole),
    wrongPage: wrongPage(whole),
  };
}
