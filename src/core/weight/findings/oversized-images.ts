import { wastedShare } from '../../scripts/readings';
import { bodyBytes, type Check, isDownload } from './define';

export const oversizedImages: Check = {
  title: 'Images larger than they are shown',
  fix: 'Resize these images, or offer several sizes with srcset and sizes.',
  needs: ['imageLayout'],
  find: (rows) =>
    rows.flatMap((row) => {
      if (!row.oversized || !isDownload(row)) return [];
      const { natural, needed } = row.oversized;
      const bytes = bodyBytes(row) * wastedShare(row.oversized);
      const note = `${natural.join(' × ')} pixels where ${needed.join(' × ')} would do`;
      return { row, bytes, measured: false, note };
    }),
};
