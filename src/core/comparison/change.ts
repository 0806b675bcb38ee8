// A comparison as the command gives it: as plain data, and judged against a limit on growth.

import type { Verdict } from '../budgets/budget';
import type { Report, ResourceType } from '../report/report';
import type { TimingChange } from '../report/timing';
import { formatBytes } from '../units';
import { describeBroken } from './broken';
import {
  type ChangeKind,
  type Comparison,
  compareReports,
  type Difference,
  type PackageChange,
  type SizeChange,
} from './compare';

/** Transferred bytes. */
export interface Sizes extends SizeChange {
  beforeBytes: number;
  afterBytes: number;
}

/** The `change` field of a report that has a baseline. Each list has the largest change first, but steps keep their order. */
export interface Change extends Sizes {
  byType: (Sizes & { type: ResourceType })[];
  /** Only those that changed. `beforeUrl` is set where the file had another hash in its name. */
  byRequest: (Sizes & { url: string; beforeUrl?: string; type: ResourceType; kind: ChangeKind })[];
  byPackage: PackageChange[];
  byStep: (Sizes & { name: string })[];
  /** Only where the two were timed under like conditions. */
  timing?: TimingChange;
  differences: string[];
  /** Why the page looks broken. Absent when it does not. */
  broken?: string[];
  warnings: string[];
}

const sizesOf = ({ before, after, bytes, uncertain, withinNoise }: Difference): Sizes => ({
  beforeBytes: before.transferBytes,
  afterBytes: after.transferBytes,
  bytes,
  uncertain,
  withinNoise,
});

export const changeOf = ({
  total,
  timing,
  byType,
  requests,
  byPackage,
  byStep,
  differences,
  broken,
  warnings,
}: Comparison): Change => ({
  ...sizesOf(total),
  ...(timing && { timing }),
  byType: byType.map((change) => ({ type: change.type ?? 'other', ...sizesOf(change) })),
  byRequest: requests.map((change) => ({
    url: change.row.url,
    ...(change.renamedFrom && { beforeUrl: change.renamedFrom.url }),
    type: change.row.type,
    kind: change.kind,
    ...sizesOf(change),
  })),
  byPackage,
  byStep: byStep.map((change) => ({ name: change.label, ...sizesOf(change) })),
  differences,
  ...(broken.length > 0 && { broken }),
  warnings,
});

/** In bytes, or in percent of the earlier total. */
export interface GrowthLimit {
  amount: number;
  unit: 'bytes' | 'percent';
}

const BYTES_BY_UNIT = new Map(
  Object.entries({ b: 1, kb: 1e3, mb: 1e6, gb: 1e9, kib: 2 ** 10, mib: 2 ** 20, gib: 2 ** 30 }),
);

/** Reads "10kB", "1.5 MiB" or "5%". A bare number is refused, 0 apart, since it could mean any of them. */
export function parseGrowthLimit(text: string): GrowthLimit {
  const [, digits, unit = ''] = /^\+?(\d+(?:\.\d+)?|\.\d+)\s*([a-z]*|%)$/.exec(text.trim().toLowerCase()) ?? [];
  const amount = Number(digits);
  if (unit === '%') return { amount, unit: 'percent' };
  const factor = BYTES_BY_UNIT.get(amount === 0 && !unit ? 'b' : unit);
  if (!factor)
    throw new Error(`“${text.slice(0, 40)}” is no limit on growth. Give a size or a share, such as 10kB or 5%.`);
  return { amount: Math.round(amount * factor), unit: 'bytes' };
}

export interface GrowthResult {
  verdict: Verdict;
  limitBytes: number;
  /** The change as measured. */
  bytes: number;
  reason: string;
}

/**
 * A lower bound settles the question in one direction only. If the later total is one, the page grew by at least the
 * measured change; if the earlier total is one, by at most that.
 */
export function checkGrowth(
  before: Report,
  after: Report,
  { amount, unit }: GrowthLimit,
  { total, differences, broken, lowerBounds, byStep }: Comparison = compareReports(before, after),
): GrowthResult {
  const { bytes, withinNoise } = total;
  const limitBytes = unit === 'bytes' ? amount : Math.floor((before.totals.transferBytes * amount) / 100);
  const limit = unit === 'bytes' ? formatBytes(limitBytes) : `${amount}% (${formatBytes(limitBytes)})`;
  const result = (verdict: Verdict, reason: string): GrowthResult => ({ verdict, limitBytes, bytes, reason });
  if (broken.length > 0) return result('unknown', describeBroken(broken));
  if (differences.length > 0) return result('unknown', differences.join(' '));
  // The steps of a test are separate journeys, and one that shrinks must not hide another that grows.
  for (const step of after.test === undefined || lowerBounds.before ? [] : byStep) {
    const allowed = unit === 'bytes' ? amount : Math.floor((step.before.transferBytes * amount) / 100);
    if (step.withinNoise || step.bytes <= allowed) continue;
    const reason = `The step “${step.label}” grew by ${formatBytes(step.bytes)}, and the limit is ${formatBytes(allowed)}.`;
    return { verdict: 'over', limitBytes: allowed, bytes: step.bytes, reason };
  }
  if (withinNoise) return result('under', 'No change.');

  if (bytes > limitBytes) {
    if (lowerBounds.before) {
      return result('unknown', `The earlier total is a lower bound, so the page may have grown by less than ${limit}.`);
    }
    const least = lowerBounds.after ? 'at least ' : '';
    return result('over', `It grew by ${least}${formatBytes(bytes)}, and the limit is ${limit}.`);
  }
  if (lowerBounds.after) {
    return result('unknown', `The later total is a lower bound, so the page may have grown by more than ${limit}.`);
  }
  if (bytes <= 0) return result('under', 'It did not grow.');
  const most = lowerBounds.before ? 'at most ' : '';
  return result('under', `It grew by ${most}${formatBytes(bytes)}, within the limit of ${limit}.`);
}
