import { bodyBytes, isDownload } from '../report/totals';
import { formatBytes } from '../units';
import { type FindingRule, isWorthwhile } from './define';

export const unminified: FindingRule = {
  title: 'Unminified JavaScript and CSS',
  fix: 'Minify these files when you build the site.',
  method: {
    measured:
      'White space and comments were taken out of each file, apart from licences. No name was changed. The saving is what is left after compression.',
  },
  needs: ['inspect'],
  productionOnly: true,
  find: (rows) =>
    rows.flatMap((row) => {
      if (!row.measured?.minified || !isDownload(row)) return [];
      const { bytes, minified, compressed } = row.measured;
      const compressedBytes = compressed?.brotliBytes ?? bodyBytes(row);
      if (!isWorthwhile(minified.savedBytes, compressedBytes, 0.05)) return [];
      const note = `From ${formatBytes(bytes)} to ${formatBytes(minified.bytes)} before compression`;
      const outOf = row.minimumBytes - bodyBytes(row) + compressedBytes;
      return { row, bytes: minified.savedBytes, outOf, measured: true, note };
    }),
};
