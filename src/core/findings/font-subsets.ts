import { bodyBytes, isDownload } from '../report/totals';
import { formatBytes } from '../units';
import { adviceByKind, type FindingRule, isWorthwhile } from './define';

export const fontSubsets: FindingRule = {
  title: 'Fonts larger than their use',
  fix: adviceByKind(({ row }) => {
    if (row.thirdParty) return 'A third party serves its own fonts whole: serve a WOFF2 subset of them yourself.';
    return row.measured?.font?.subset
      ? 'Serve a WOFF2 subset with a unicode-range, and keep the whole font behind it for any other character.'
      : 'Serve these fonts as WOFF2.';
  }),
  method: {
    measured:
      'Each font was written as WOFF2 with only the icons that the page draws, or the whole of each alphabet that it uses. A page that needs another character then downloads the whole font too.',
  },
  needs: ['inspect'],
  find: (rows) =>
    rows.flatMap((row) => {
      const font = row.measured?.font;
      if (!font || row.unusedFont || !isDownload(row)) return [];
      const bytes = bodyBytes(row) - font.bytes;
      const note = `${formatBytes(font.bytes)} as WOFF2${font.subset ? `, with ${font.subset}` : ''}`;
      return isWorthwhile(bytes, bodyBytes(row)) ? { row, bytes, measured: true, note } : [];
    }),
};
