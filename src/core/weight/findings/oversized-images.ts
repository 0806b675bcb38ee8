import { bodyBytes, type Check, isDownload } from './define';

const MIN_SAVING = 4000;

export const oversizedImages: Check = {
  title: 'Images larger than they are shown',
  fix: 'Resize these images, or offer several sizes with srcset and sizes.',
  unanswered: ({ imagesChecked, requests }) =>
    imagesChecked || !requests.some(({ type }) => type === 'image')
      ? null
      : 'The size at which an image is shown can be read only from the open page.',
  find: (rows) =>
    rows.flatMap((row) => {
      if (!row.oversized || !isDownload(row)) return [];
      const { natural, needed } = row.oversized;
      const bytes = bodyBytes(row) * (1 - (needed[0] * needed[1]) / (natural[0] * natural[1]));
      const note = `${natural.join(' × ')} pixels where ${needed.join(' × ')} would do`;
      return bytes >= MIN_SAVING ? { row, bytes, measured: false, note } : [];
    }),
};
