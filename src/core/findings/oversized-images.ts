import { WEBP_QUALITY } from '../fixes/methods';
import { isVector, MIN_DENSITY, wastedShare } from '../report/image-geometry';
import { bodyBytes, isDownload } from '../report/totals';
import { type FindingRule, isWorthwhile } from './define';

const noteOn = (natural: number[], needed: number[]): string =>
  `${natural.join(' × ')} pixels where ${needed.join(' × ')} would do`;

export const oversizedImages: FindingRule = {
  title: 'Images larger than they are shown',
  fix: `Offer smaller copies with srcset and sizes, and keep the original for larger screens. The sizes given allow for a screen of density ${MIN_DENSITY}.`,
  method: {
    measured: `Each image was resized to what its largest use needs, and encoded as WebP at quality ${WEBP_QUALITY}.`,
    estimated: 'Without its body, an image is taken to shrink in step with its pixels.',
  },
  needs: ['imageLayout'],
  find: (rows) =>
    rows.filter(isDownload).flatMap((row) => {
      const { image } = row.measured ?? {};
      if (image?.resized) {
        const { width, height, webpBytes } = image.resized;
        const [bytes, note] = [bodyBytes(row) - webpBytes, noteOn([image.width, image.height], [width, height])];
        return isWorthwhile(bytes, bodyBytes(row)) ? { row, bytes, measured: true, note } : [];
      }
      if (!row.oversized || row.skipped?.code === 'animated' || isVector(row.url, row.mimeType)) return [];
      const note = noteOn(row.oversized.natural, row.oversized.needed);
      return { row, bytes: bodyBytes(row) * wastedShare(row.oversized), measured: false, note };
    }),
};
