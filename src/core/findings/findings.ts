import { GATHERERS, type GathererName } from '../gatherers/registry';
import { type Delay, delaysIn } from '../report/paint-path';
import type { Report, RequestRow } from '../report/report';
import { caching } from './caching';
import type { FindingRule, Saving } from './define';
import { developmentHosts, devServer, requestHost } from './dev-server';
import { duplicatePackages } from './duplicate-packages';
import { duplicates } from './duplicates';
import { errors } from './errors';
import { fontSubsets } from './font-subsets';
import { heavyPackages } from './heavy-packages';
import { imageFormats } from './image-formats';
import { oversizedImages } from './oversized-images';
import { eagerImages, inlineData, unusedFonts } from './page-use';
import { redirects } from './redirects';
import { thirdParties } from './third-parties';
import { uncompressed } from './uncompressed';
import { unminified } from './unminified';
import { unusedCode } from './unused-code';

export const FINDING_RULES: Record<string, FindingRule> = {
  'dev-server': devServer,
  uncompressed,
  unminified,
  duplicates,
  'duplicate-packages': duplicatePackages,
  'heavy-packages': heavyPackages,
  caching,
  'oversized-images': oversizedImages,
  'image-formats': imageFormats,
  'eager-images': eagerImages,
  'unused-fonts': unusedFonts,
  'font-subsets': fontSubsets,
  'inline-data': inlineData,
  redirects,
  errors,
  'third-parties': thirdParties,
  'unused-code': unusedCode,
};

export interface Finding {
  id: string;
  title: string;
  fix: string;
  /** How its savings were arrived at. */
  method: string;
  /** What this fix would save by itself. */
  bytes: number;
  measured: boolean;
  /** Some of its requests are of unknown size. */
  lowerBound: boolean;
  repeatVisits: boolean;
  /** Set where a paint waits for one of its requests, so that the fix also shows the page sooner. */
  delays?: Delay;
  savings: Saving[];
}

/** What all the fixes would save together. No byte is in more than one of these. */
export interface Combined {
  measuredBytes: number;
  estimatedBytes: number;
  repeatVisitBytes: number;
}

/** A finding that a report cannot answer, or can answer only in part. */
export interface NotChecked {
  id: string;
  title: string;
  reason: string;
  /** The options with which a new recording would check it: none where any recording would, `null` where none would. */
  options: GathererName[] | null;
}

export interface Findings {
  /** The largest saving first, after the warning of a development server. What only repeat visits save comes last. */
  ranked: Finding[];
  combined: Combined;
  notChecked: NotChecked[];
}

function findingOf(id: string, { title, fix, method, repeatVisits }: FindingRule, found: Saving[]): Finding {
  const savings = found
    .map((saving) => ({ ...saving, bytes: Math.round(Math.min(saving.bytes, saving.row.minimumBytes)) }))
    .sort((a, b) => b.bytes - a.bytes);
  const methods = [
    savings.some(({ measured }) => measured) && method.measured,
    savings.some(({ measured }) => !measured) && method.estimated,
  ];
  return {
    id,
    title,
    fix: typeof fix === 'string' ? fix : fix(savings),
    method: methods.filter(Boolean).join(' '),
    bytes: savings.reduce((sum, { bytes }) => sum + bytes, 0),
    measured: savings.every(({ measured }) => measured),
    lowerBound: savings.some(({ row }) => row.transferBytes === null),
    repeatVisits: repeatVisits ?? false,
    savings,
  };
}

function withDelay(finding: Finding, delayOf: (row: RequestRow) => Delay | undefined): Finding {
  const delays = finding.savings.map(({ row, bytes }) => bytes > 0 && delayOf(row)).find(Boolean);
  return delays && !finding.repeatVisits ? { ...finding, delays } : finding;
}

/** Each fix takes its share of what the ones before it left of a request: measured ones first, caching last. */
function combine(findings: Finding[]): Combined {
  const left = new Map<RequestRow, number>();
  const take = (applies: (finding: Finding, saving: Saving) => boolean): number => {
    let sum = 0;
    for (const finding of findings) {
      for (const { row, bytes, outOf = row.minimumBytes } of finding.savings.filter(
        (saving) => saving.bytes && applies(finding, saving),
      )) {
        const before = left.get(row) ?? row.minimumBytes;
        const taken = Math.round((before * bytes) / outOf);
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

function whyNotChecked(id: string, { title, needs = [], gap }: FindingRule, report: Report): NotChecked | undefined {
  const missing = needs.filter((name) => !GATHERERS[name].isIn(report));
  const reason = missing.length ? missing.map((name) => GATHERERS[name].whenMissing).join(' ') : gap?.(report);
  const options = missing.length ? missing.filter((name) => GATHERERS[name].option) : null;
  return reason ? { id, title, reason, options } : undefined;
}

export function findingsOf(report: Report): Findings {
  const rows = report.requests.filter((row) => !row.folded).sort((a, b) => a.startMs - b.startMs);
  const development = developmentHosts(rows);
  const built = rows.filter((row) => !development.has(requestHost(row)));
  const delayOf = delaysIn(report);
  const ranked = Object.entries(FINDING_RULES)
    .map(([id, rule]) => findingOf(id, rule, rule.find(rule.productionOnly ? built : rows, report)))
    .filter(({ savings }) => savings.length > 0)
    .map((finding) => withDelay(finding, delayOf))
    .sort(
      (a, b) =>
        Number(b.id === 'dev-server') - Number(a.id === 'dev-server') ||
        Number(a.repeatVisits) - Number(b.repeatVisits) ||
        b.bytes - a.bytes,
    );
  const notChecked = Object.entries(FINDING_RULES)
    .filter(([, { productionOnly }]) => !productionOnly || development.size === 0)
    .flatMap(([id, rule]) => whyNotChecked(id, rule, report) ?? []);
  return { ranked, combined: combine(ranked), notChecked };
}
