import { withoutHashes } from './content-hash';
import { groupRows } from './groups';
import type { Report, RequestRow, ResourceType, Totals } from './report';
import { isLowerBound, totalsOf } from './totals';
import { describeMethod, recorderOf, TYPE_LABELS } from './words';

/** Dates and ids in headers move a response's size by about this much from one load to the next. */
const HEADER_NOISE = 100;

export interface Difference {
  before: Totals;
  after: Totals;
  bytes: number;
  /** A side is only a lower bound, so the true change may be any size. */
  uncertain: boolean;
}

export interface GroupChange extends Difference {
  label: string;
  type?: ResourceType;
}

/** One URL, with every request for it. */
export interface RequestChange extends Difference {
  kind: 'added' | 'removed' | 'changed';
  /** From the later report, unless it was removed. */
  row: RequestRow;
  /** The same file in the earlier report, when its name has another hash there. */
  renamedFrom?: RequestRow;
}

export interface Comparison {
  total: Difference;
  byType: GroupChange[];
  byOwner: GroupChange[];
  requests: RequestChange[];
  unchanged: number;
  warnings: string[];
}

type Rows = RequestRow[];

function differenceOf(earlier: Rows = [], later: Rows = []): Difference {
  const [before, after] = [totalsOf(earlier), totalsOf(later)];
  const uncertain = before.unknownRequests + after.unknownRequests > 0;
  return { before, after, bytes: after.transferBytes - before.transferBytes, uncertain };
}

const largestFirst = (a: Difference, b: Difference): number => Math.abs(b.bytes) - Math.abs(a.bytes);

function changesBy<Key>(before: Report, after: Report, keyOf: (row: RequestRow) => Key): [Key, Difference][] {
  const [earlier, later] = [groupRows(before.requests, keyOf), groupRows(after.requests, keyOf)];
  return [...new Set([...earlier.keys(), ...later.keys()])]
    .map((key): [Key, Difference] => [key, differenceOf(earlier.get(key), later.get(key))])
    .sort(([, a], [, b]) => largestFirst(a, b));
}

/** The page's own origin is left out, so that staging can be compared with production. */
function byAddress({ url, requests }: Report): Map<string, Rows> {
  const own = URL.canParse(url) ? `${new URL(url).origin}/` : null;
  return groupRows(requests, (row) => {
    const address = own && row.url.startsWith(own) ? row.url.slice(own.length - 1) : row.url;
    return `${address.split('#')[0]}#${row.method} ${row.folded ? `${row.type} ${row.cache}` : ''}`;
  });
}

/** Pairs by address, and what is left by address without hashes, in order of size where several share one. */
function pairRequests(before: Report, after: Report): [Rows | undefined, Rows | undefined, renamed: boolean][] {
  const sides = [byAddress(before), byAddress(after)] as const;
  const pairs: ReturnType<typeof pairRequests> = [];
  const leftovers = new Map<string, [Rows[], Rows[]]>();
  for (const side of [0, 1] as const) {
    for (const [address, rows] of sides[side]) {
      const other = sides[side ? 0 : 1].get(address);
      if (other && side) pairs.push([other, rows, false]);
      if (other) continue;
      const key = withoutHashes(address) + address.slice(address.indexOf('#'));
      const lists = leftovers.get(key) ?? [[], []];
      leftovers.set(key, lists);
      lists[side].push(rows);
    }
  }
  const bySize = (a: Rows, b: Rows): number => (b[0]?.minimumBytes ?? 0) - (a[0]?.minimumBytes ?? 0);
  for (const [earlier, later] of leftovers.values()) {
    earlier.sort(bySize);
    later.sort(bySize);
    for (let i = 0; i < Math.max(earlier.length, later.length); i++) pairs.push([earlier[i], later[i], true]);
  }
  return pairs;
}

function changeOf(earlier: Rows | undefined, later: Rows | undefined, renamed: boolean): RequestChange | null {
  const difference = differenceOf(earlier, later);
  const [old, row] = [earlier?.[0], later?.[0]];
  if (!row) return old ? { ...difference, kind: 'removed', row: old } : null;
  if (!old) return { ...difference, kind: 'added', row };
  const { before, after, bytes } = difference;
  const same =
    !renamed &&
    Math.abs(bytes) < HEADER_NOISE &&
    before.requests === after.requests &&
    before.unknownRequests === after.unknownRequests &&
    old.status === row.status &&
    (old.decodedBytes === null || row.decodedBytes === null || old.decodedBytes === row.decodedBytes);
  return same ? null : { ...difference, kind: 'changed', row, ...(renamed && { renamedFrom: old }) };
}

function warningsOf(before: Report, after: Report): string[] {
  const methods = `“${describeMethod(before)}” against “${describeMethod(after)}”`;
  const warnings: string[] = [];
  if (recorderOf(before) !== recorderOf(after)) {
    warnings.push(
      `These were measured in different ways (${methods}), so some of the change may come from the method.`,
    );
  } else if (before.visit !== after.visit) {
    warnings.push(`The cache was in different states (${methods}), so this shows the cache’s effect.`);
  }
  if (isLowerBound(before) || isLowerBound(after)) {
    warnings.push('A total is only a lower bound, so the true change is not known where it is marked with “?”.');
  }
  if (before.url !== after.url) warnings.push('These are reports of different URLs.');
  return warnings;
}

export function compareReports(before: Report, after: Report): Comparison {
  const partial = before.partial || after.partial;
  const doubted = (change: Difference): Difference => ({ ...change, uncertain: change.uncertain || partial });
  const pairs = pairRequests(before, after);
  const requests = pairs.flatMap((pair) => changeOf(...pair) ?? []).sort(largestFirst);
  return {
    total: doubted(differenceOf(before.requests, after.requests)),
    byType: changesBy(before, after, (row) => row.type).map(([type, change]) => ({
      ...doubted(change),
      label: TYPE_LABELS[type],
      type,
    })),
    byOwner: changesBy(before, after, (row) => row.owner).map(([label, change]) => ({ ...doubted(change), label })),
    requests,
    unchanged: pairs.length - requests.length,
    warnings: warningsOf(before, after),
  };
}
