import type { Report, RequestRow } from '../report';
import { caching } from './caching';
import type { Check, Saving } from './define';
import { duplicates } from './duplicates';
import { errors } from './errors';
import { oversizedImages } from './oversized-images';
import { redirects } from './redirects';
import { thirdParties } from './third-parties';
import { uncompressed } from './uncompressed';
import { unusedCode } from './unused-code';

const CHECKS: Record<string, Check> = {
  uncompressed,
  duplicates,
  caching,
  'oversized-images': oversizedImages,
  redirects,
  errors,
  'third-parties': thirdParties,
  'unused-code': unusedCode,
};

export interface Finding {
  id: string;
  title: string;
  fix: string;
  /** What this fix would save by itself. */
  bytes: number;
  measured: boolean;
  /** Some of its requests are of unknown size. */
  lowerBound: boolean;
  repeatVisits: boolean;
  savings: Saving[];
}

/** What all the fixes would save together. No byte is in more than one of these. */
export interface Combined {
  measuredBytes: number;
  estimatedBytes: number;
  repeatVisitBytes: number;
}

export interface Findings {
  /** The largest saving first. */
  ranked: Finding[];
  combined: Combined;
  unanswered: { title: string; reason: string }[];
}

function findingOf(id: string, { title, fix, repeatVisits }: Check, found: Saving[]): Finding {
  const savings = found
    .map((saving) => ({ ...saving, bytes: Math.round(Math.min(saving.bytes, saving.row.minimumBytes)) }))
    .sort((a, b) => b.bytes - a.bytes);
  return {
    id,
    title,
    fix,
    bytes: savings.reduce((sum, { bytes }) => sum + bytes, 0),
    measured: savings.every(({ measured }) => measured),
    lowerBound: savings.some(({ row }) => row.transferBytes === null),
    repeatVisits: repeatVisits ?? false,
    savings,
  };
}

/** Each fix takes its share of what the ones before it left of a request: measured ones first, caching last. */
function combine(findings: Finding[]): Combined {
  const left = new Map<RequestRow, number>();
  const take = (applies: (finding: Finding, saving: Saving) => boolean): number => {
    let sum = 0;
    for (const finding of findings) {
      for (const { row, bytes } of finding.savings.filter((saving) => saving.bytes && applies(finding, saving))) {
        const before = left.get(row) ?? row.minimumBytes;
        const taken = Math.round((before * bytes) / row.minimumBytes);
        left.set(row, before - taken);
        sum += taken;
      }
    }
    return sum;
  };
  return {
    measuredBytes: take(({ repeatVisits }, { measured }) => !repeatVisits && measured),
    estimatedBytes: take(({ repeatVisits }, { measured }) => !repeatVisits && !measured),
    repeatVisitBytes: take(({ repeatVisits }) => repeatVisits),
  };
}

export function findingsOf(report: Report): Findings {
  const rows = report.requests.filter((row) => !row.folded).sort((a, b) => a.startMs - b.startMs);
  const ranked = Object.entries(CHECKS)
    .map(([id, check]) => findingOf(id, check, check.find(rows, report)))
    .filter(({ savings }) => savings.length > 0)
    .sort((a, b) => b.bytes - a.bytes);
  const unanswered = Object.values(CHECKS).flatMap((check) => {
    const reason = check.unanswered?.(report);
    return reason ? { title: check.title, reason } : [];
  });
  return { ranked, combined: combine(ranked), unanswered };
}
