import { conditionDifferences } from '../options/conditions';
import { groupRows } from '../report/groups';
import type { Report, RequestRow, ResourceType, Totals } from '../report/report';
import { LOAD_STEP, laterSteps, stepOf } from '../report/steps';
import type { TimingChange } from '../report/timing';
import { isLowerBound, type Totalled, totalsOf } from '../report/totals';
import { describeMethod, recorderOf, TYPE_LABELS } from '../report/words';
import { wrongPage } from '../report/wrong-page';
import { formatBytes } from '../units';
import { asClause, brokenBetween, mayWeighMore } from './broken';
import { matchRequests, originAndPath, type RequestPair } from './match-requests';
import { linkRemark, timeChangeOf } from './time-change';

/** Dates, ids and nonces move a size by up to this much from one load to the next. */
const NOISE_BYTES = 100;
/** Over many responses whose bodies stayed the same, their headers add up to this much more for each. */
const HEADER_NOISE_BYTES = 20;

export interface SizeChange {
  bytes: number;
  /** A side is only a lower bound, so the true change may be any size. */
  uncertain: boolean;
  /** Two loads of one page differ by as much, so this reads "no change". */
  withinNoise: boolean;
}

export interface Difference extends SizeChange {
  before: Totals;
  after: Totals;
}

export interface GroupChange extends Difference {
  label: string;
  type?: ResourceType;
}

export type ChangeKind = 'added' | 'removed' | 'changed';

/** One URL, with every request for it. */
export interface RequestChange extends Difference {
  kind: ChangeKind;
  /** From the later report, unless it was removed. */
  row: RequestRow;
  /** The same file in the earlier report, when its name has another hash there. */
  renamedFrom?: RequestRow;
}

/** An npm package, over all the files that hold it. Its sizes are after decompression. */
export interface PackageChange {
  name: string;
  kind: ChangeKind;
  beforeBytes: number;
  afterBytes: number;
  bytes: number;
}

export interface Comparison {
  /**
   * What the change can be put down to. `cache` is a first against a repeat visit. With `method` the two were recorded
   * differently, so the change is not called heavier or lighter.
   */
  cause: 'page' | 'cache' | 'method';
  total: Difference;
  /** Which of the two may weigh more than its total says. */
  lowerBounds: { before: boolean; after: boolean };
  /** Why the page looks broken, so that its change says nothing, a sentence each. Empty where errors are allowed. */
  broken: string[];
  /** `null` unless the two were timed under like conditions. */
  timing: TimingChange | null;
  byType: GroupChange[];
  byOwner: GroupChange[];
  /** Only those that changed. Empty unless both reports were inspected. */
  byPackage: PackageChange[];
  /** Matched by name, in order. Empty when neither report has more than a load. */
  byStep: GroupChange[];
  requests: RequestChange[];
  unchanged: number;
  /** What sets the two recordings apart besides the page itself, a sentence each. */
  differences: string[];
  /** All that the reader must know to trust the change, starting with `differences`. */
  warnings: string[];
}

export function differenceOf(
  earlier: Totalled,
  later: Totalled,
  uncertain = isLowerBound(earlier) || isLowerBound(later),
): Difference {
  const [before, after] = [earlier.totals, later.totals];
  const bytes = after.transferBytes - before.transferBytes;
  const sameBodies =
    before.requests === after.requests && Math.abs(after.decodedBytes - before.decodedBytes) < NOISE_BYTES;
  const noise = Math.max(NOISE_BYTES, sameBodies ? HEADER_NOISE_BYTES * after.requests : 0);
  return { before, after, bytes, uncertain, withinNoise: !uncertain && Math.abs(bytes) < noise };
}

const rowsDifference = (before: RequestRow[] = [], after: RequestRow[] = [], partial = false): Difference =>
  differenceOf({ totals: totalsOf(before), partial }, { totals: totalsOf(after), partial });

const largestFirst = (a: { bytes: number }, b: { bytes: number }): number => Math.abs(b.bytes) - Math.abs(a.bytes);

/** `keys` come first, even with no requests. */
function changesBy(
  before: Report,
  after: Report,
  keyOf: (row: RequestRow) => string,
  keys: string[] = [],
): GroupChange[] {
  const [earlier, later] = [groupRows(before.requests, keyOf), groupRows(after.requests, keyOf)];
  return [...new Set([...keys, ...earlier.keys(), ...later.keys()])].map((label) => ({
    ...rowsDifference(earlier.get(label), later.get(label), before.partial || after.partial),
    label,
  }));
}

function requestChange(pair: RequestPair): RequestChange | null {
  const difference = rowsDifference(pair.before, pair.after);
  const [old, row] = [pair.before[0], pair.after[0]];
  if (!row) return old ? { ...difference, withinNoise: false, kind: 'removed', row: old } : null;
  if (!old) return { ...difference, withinNoise: false, kind: 'added', row };
  const { before, after, bytes } = difference;
  const renamed = originAndPath(old.url)[1] !== originAndPath(row.url)[1];
  const same =
    !renamed &&
    Math.abs(bytes) < NOISE_BYTES &&
    before.requests === after.requests &&
    before.unknownRequests === after.unknownRequests &&
    old.status === row.status &&
    (old.decodedBytes === null || row.decodedBytes === null || old.decodedBytes === row.decodedBytes);
  return same ? null : { ...difference, kind: 'changed', row, ...(renamed && { renamedFrom: old }) };
}

const contentsOf = (rows: RequestRow[]): RequestRow['contents'] => rows.find((row) => row.contents)?.contents;
const hasContents = ({ requests }: Report): boolean => contentsOf(requests) !== undefined;

/** A file that was broken down in one report only. Its packages would seem to have come or gone. */
const isHalfKnown = ({ before, after }: RequestPair): boolean =>
  before.length > 0 && after.length > 0 && !contentsOf(before) !== !contentsOf(after);

function packageChanges(pairs: RequestPair[]): PackageChange[] {
  const sizes = new Map<string, { before: number; after: number }>();
  for (const pair of pairs.filter((each) => !isHalfKnown(each))) {
    for (const side of ['before', 'after'] as const) {
      for (const { name, kind, bytes } of contentsOf(pair[side]) ?? []) {
        if (kind !== 'package') continue;
        const size = sizes.get(name) ?? { before: 0, after: 0 };
        size[side] += bytes;
        sizes.set(name, size);
      }
    }
  }
  return (
    [...sizes]
      .map(([name, { before, after }]): PackageChange => {
        const kind = !before ? 'added' : !after ? 'removed' : 'changed';
        return { name, kind, beforeBytes: before, afterBytes: after, bytes: after - before };
      })
      // A minifier gives other short names in each build, which moves every package by a little.
      .filter(
        ({ kind, bytes, beforeBytes }) =>
          kind !== 'changed' || Math.abs(bytes) >= Math.max(NOISE_BYTES, beforeBytes / 200),
      )
      .sort(largestFirst)
  );
}

type Setting = Pick<Report, 'mode' | 'visit' | 'imported' | 'conditions'>;

/** How two recordings were made differently, a sentence each. With none, they are like with like. */
export function settingDifferences(before: Setting, after: Setting): string[] {
  const methods = `“${describeMethod(before)}” against “${describeMethod(after)}”`;
  const differences: string[] = [];
  if (recorderOf(before) !== recorderOf(after)) {
    differences.push(
      `These were measured in different ways (${methods}), so some of the change may come from the method.`,
    );
  } else if (before.visit !== after.visit) {
    differences.push(`The cache was in different states (${methods}), so this shows the cache’s effect.`);
  }
  const conditions = conditionDifferences(before, after).map((words) => `The conditions differ. ${words}`);
  return [...differences, ...conditions];
}

const without = (option: string, setting: Setting): Setting => ({
  ...setting,
  conditions: setting.conditions && { ...setting.conditions, [option]: null },
});

/** Blocking and overrides are the conditions whose effect a comparison is made to show. */
const apartFromTries = (report: Report): Setting => without('block', without('override', report));

function causeOf(before: Report, after: Report): Comparison['cause'] {
  const isRepeat = before.visit === 'cold' && after.visit === 'warm' && before.url === after.url;
  const earlier = apartFromTries(isRepeat ? { ...before, visit: 'warm' } : before);
  if (settingDifferences(earlier, apartFromTries(after)).length > 0) return 'method';
  return isRepeat ? 'cache' : 'page';
}

const stepNames = (report: Report): string[] => laterSteps(report).map(({ name }) => name);

function differencesOf(before: Report, after: Report, pairs: RequestPair[]): string[] {
  // An override has a sentence of its own below.
  const differences = settingDifferences(without('override', before), without('override', after));
  const isCached = (rows: RequestRow[]): boolean => rows.every(({ cache }) => cache !== 'network');
  const cachedOnce = (pair: RequestPair): boolean =>
    pair.before.length > 0 && pair.after.length > 0 && isCached(pair.before) !== isCached(pair.after);
  if (before.visit === 'unknown' && after.visit === 'unknown' && pairs.some(cachedOnce)) {
    differences.push('The cache served files in one that the other downloaded, so this shows the cache’s effect.');
  }
  for (const [name, one, other] of [
    ['earlier', before, after],
    ['later', after, before],
  ] as const) {
    const own = stepNames(one).filter((step) => !stepNames(other).includes(step));
    if (own.length > 0) {
      differences.push(`Only the ${name} one has the step${own.length > 1 ? 's' : ''} “${own.join('”, “')}”.`);
    }
    const reason = wrongPage(one);
    if (reason && one.conditions?.override) differences.push(reason.replace(/^This/, `The ${name} one`));
    else if (reason) differences.push(`The ${name} one is not of the page that was asked for. ${reason}`);
  }
  return differences;
}

export function compareReports(before: Report, after: Report, allowErrors = false): Comparison {
  const pairs = matchRequests(before, after);
  const requests = pairs.flatMap((pair) => requestChange(pair) ?? []).sort(largestFirst);
  const lowerBounds = {
    before: mayWeighMore(before, after, allowErrors),
    after: mayWeighMore(after, before, allowErrors),
  };
  const total = differenceOf(before, after, lowerBounds.before || lowerBounds.after);
  const broken = brokenBetween(before, after);
  const inspected = [before, after].every((report) => hasContents(report) || report.inspection?.state === 'done');
  const steps = [...stepNames(after), ...stepNames(before)];
  const differences = differencesOf(before, after, pairs);
  const cause = causeOf(before, after);
  const remarks = [
    linkRemark(before, after),
    ...(allowErrors ? broken.map((reason) => `Judged although it looks broken: ${asClause(reason)}`) : []),
    !before.pageErrors &&
      Boolean(after.pageErrors?.length) &&
      'The page throws errors, and the earlier report does not tell whether they are new.',
    total.uncertain && 'A total is only a lower bound, so the true change is not known where it is marked with “?”.',
    originAndPath(before.url)[1] !== originAndPath(after.url)[1] && 'These are reports of different URLs.',
    inspected
      ? pairs.some(isHalfKnown) && 'Packages are not compared in files that have a source map in one report only.'
      : [before, after].some(hasContents) && 'Packages are not compared, since only one of the two was inspected.',
  ];
  return {
    cause,
    timing: cause === 'page' && broken.length === 0 ? timeChangeOf(before, after) : null,
    total,
    lowerBounds,
    broken: allowErrors ? [] : broken,
    byType: changesBy(before, after, (row) => row.type)
      .map((change) => ({
        ...change,
        type: change.label as ResourceType,
        label: TYPE_LABELS[change.label as ResourceType],
      }))
      .sort(largestFirst),
    byOwner: changesBy(before, after, (row) => row.owner).sort(largestFirst),
    byPackage: inspected ? packageChanges(pairs) : [],
    byStep: steps.length > 0 ? changesBy(before, after, stepOf, [LOAD_STEP, ...steps]) : [],
    requests,
    unchanged: pairs.length - requests.length,
    differences,
    warnings: [...differences, ...remarks.filter((remark) => remark !== false)],
  };
}

/** "+12.0 kB", "no change", or "+12.0 kB ?" where a side is only a lower bound. */
export function formatChange({ bytes, uncertain, withinNoise }: SizeChange): string {
  const signed = `${bytes > 0 ? '+' : ''}${formatBytes(bytes)}`;
  if (uncertain) return bytes === 0 ? '?' : `${signed} ?`;
  return withinNoise ? 'no change' : signed;
}
