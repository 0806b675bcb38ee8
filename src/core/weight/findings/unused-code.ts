import { bodyBytes, type Check, isDownload } from './define';

const MIN_SAVING = 2000;
const MIN_SHARE = 0.2;

export const unusedCode: Check = {
  title: 'Unused JavaScript and CSS',
  fix: 'Split these files, so that the page loads only the code that it uses.',
  unanswered: ({ requests }) =>
    requests.some((row) => row.coverage) || !requests.some(({ type }) => type === 'script' || type === 'stylesheet')
      ? null
      : 'This needs an exact recording with coverage turned on.',
  find: (rows) =>
    rows.flatMap((row) => {
      if (!row.coverage?.total || !isDownload(row) || row.type === 'document') return [];
      const share = Math.min(1, row.coverage.unused / row.coverage.total);
      // Unused code is taken to compress like the rest.
      const bytes = bodyBytes(row) * share;
      const note = `About ${Math.round(share * 100)}% unused during the recording`;
      return share >= MIN_SHARE && bytes >= MIN_SAVING ? { row, bytes, measured: false, note } : [];
    }),
};
