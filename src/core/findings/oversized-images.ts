import { WEBP_QUALITY } from '../inspect/methods';
import { wastedShare } from '../report/image-geometry';
import { bodyBytes, isDownload } from '../report/totals';
import { type FindingRule, isWorthwhile } from './define';

const noteOn = (natural: number[], needed: number[]): string =>
  `${natural.join(' × ')} pixels where ${needed.join(' × ')} would do`;

export const oversizedImages: FindingRule = {
  title: 'Images larger than they are shown',
  fix: 'Resize these images, or offer several sizes with srcset and sizes.',
  method: {
    measured: `Each image was resized to what this screen needs, and encoded as WebP at quality ${WEBP_QUALITY}.`,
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
      if (!row.oversized || row.skipped?.code === 'animated') return [];
      const note = noteOn(row.oversized.natural, row.oversized.needed);
      return { row, bytes: bodyBytes(row) * wastedShare(row.oversized), measured: false, note };
    }),
};
