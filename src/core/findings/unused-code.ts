import { packagesOf } from '../report/packages';
import type { RequestRow } from '../report/report';
import { bodyBytes, isDownload } from '../report/totals';
import { formatCount } from '../units';
import type { FindingRule, Saving } from './define';

const MIN_SAVING = 2000;
const MIN_SHARE = 0.2;
/** Coverage passes over smaller scripts on purpose. */
const NOTABLE_BYTES = 10_000;

const isCode = ({ type, folded }: RequestRow): boolean => !folded && (type === 'script' || type === 'stylesheet');

const NAMED_PACKAGES = 3;
const percent = (share: number): string => `${Math.round(share * 100)}%`;

/** The packages with the most unused code, of those that are mostly unused. */
const idlePackagesIn = (row: RequestRow): { name: string; share: number }[] =>
  packagesOf(row)
    .map(({ name, bytes, unusedBytes = 0 }) => ({ name, unusedBytes, share: unusedBytes / bytes }))
    .filter(({ unusedBytes, share }) => unusedBytes >= NOTABLE_BYTES && share >= 0.5)
    .sort((a, b) => b.unusedBytes - a.unusedBytes)
    .slice(0, NAMED_PACKAGES);

function advice(savings: readonly Saving[]): string {
  const names = [...new Set(savings.flatMap(({ row }) => idlePackagesIn(row).map(({ name }) => name)))];
  if (names.length === 0) return 'Split these files, so that the page loads only the code that it uses.';
  const listed = new Intl.ListFormat('en-GB').format(names.slice(0, NAMED_PACKAGES).map((name) => name.slice(0, 60)));
  return `Most of ${listed} went unused. Import only the parts that you use, or load them where they are needed.`;
}

export const unusedCode: FindingRule = {
  title: 'Unused JavaScript and CSS',
  fix: advice,
  method: {
    estimated: 'Style rules are tracked and scripts are sampled. Unused code is taken to compress like the rest.',
  },
  productionOnly: true,
  needs: ['coverage'],
  gap({ requests }) {
    const missed = requests.filter((row) => isCode(row) && !row.coverage && (row.decodedBytes ?? 0) >= NOTABLE_BYTES);
    return missed.length
      ? `Coverage missed ${formatCount(missed.length, 'file')}: it does not reach cross-site frames, workers or code that was only preloaded.`
      : null;
  },
  find: (rows) =>
    rows.flatMap((row) => {
      if (!row.coverage?.total || !isDownload(row) || !isCode(row)) return [];
      const share = Math.min(1, row.coverage.unused / row.coverage.total);
      // Unused code is taken to compress like the rest.
      const bytes = bodyBytes(row) * share;
      const packages = idlePackagesIn(row).map((each) => `${percent(each.share)} of ${each.name}`);
      const note = `About ${percent(share)} unused during the recording${packages.length ? `: ${packages.join(', ')}` : ''}`;
      return share >= MIN_SHARE && bytes >= MIN_SAVING ? { row, bytes, measured: false, note } : [];
    }),
};
