import type { RequestRow } from '../report/report';
import { bodyBytes, isDownload } from '../report/totals';
import { formatCount } from '../units';
import type { FindingRule } from './define';

const MIN_SAVING = 2000;
const MIN_SHARE = 0.2;
/** Coverage passes over smaller scripts on purpose. */
const NOTABLE_BYTES = 10_000;

const isCode = ({ type, folded }: RequestRow): boolean => !folded && (type === 'script' || type === 'stylesheet');

export const unusedCode: FindingRule = {
  title: 'Unused JavaScript and CSS',
  fix: 'Split these files, so that the page loads only the code that it uses.',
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
      const note = `About ${Math.round(share * 100)}% unused during the recording`;
      return share >= MIN_SHARE && bytes >= MIN_SAVING ? { row, bytes, measured: false, note } : [];
    }),
};
