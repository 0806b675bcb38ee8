import { WEBP_QUALITY } from '../fixes/methods';
import { bodyBytes, isDownload } from '../report/totals';
import { formatBytes } from '../units';
import { type FindingRule, isWorthwhile } from './define';

export const imageFormats: FindingRule = {
  title: 'Images in heavy formats',
  fix: 'Serve these images as WebP or AVIF.',
  method: {
    measured: `Each image was encoded as WebP at quality ${WEBP_QUALITY}, at its own size and with its transparency.`,
  },
  needs: ['inspect'],
  find: (rows) =>
    rows.flatMap((row) => {
      const { format = '', webpBytes } = row.measured?.image ?? {};
      if (webpBytes === undefined || !isDownload(row) || row.purpose === 'favicon') return [];
      const bytes = bodyBytes(row) - webpBytes;
      const note = `${formatBytes(bodyBytes(row))} as ${format.toUpperCase()}, ${formatBytes(webpBytes)} as WebP`;
      return isWorthwhile(bytes, bodyBytes(row)) ? { row, bytes, measured: true, note } : [];
    }),
};
