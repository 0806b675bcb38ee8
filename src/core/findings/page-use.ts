/** Findings about what a page loads and does not need yet, or at all. They share their readings with three actions. */

import { bodyBytes, isDownload } from '../report/totals';
import { formatBytes, formatCount, formatWhole } from '../units';
import { adviceByKind, type FindingRule, isWorthwhile, whole } from './define';

/** Chrome fetches a lazy image too, once it is this near to the screen. */
const LAZY_DISTANCE = 1250;
/** Base64 holds six bits in each character, and compression wins back only the other two. */
const COMPRESSED_BASE64_SHARE = 0.75;

export const eagerImages: FindingRule = {
  title: 'Images loaded long before they are seen',
  fix: 'Add loading="lazy" to these images.',
  method: {
    measured: `These images start more than ${formatWhole(LAZY_DISTANCE)} pixels below the first screen, where Chrome puts lazy ones off. A visitor who scrolls to them still downloads them.`,
  },
  needs: ['pageUse'],
  find: (rows) =>
    rows
      .filter((row) => (row.pixelsBelowFold ?? 0) > LAZY_DISTANCE && isDownload(row) && isWorthwhile(bodyBytes(row)))
      .map((row) => whole(row, `${formatWhole(row.pixelsBelowFold ?? 0)} pixels below the first screen`)),
};

export const unusedFonts: FindingRule = {
  title: 'Unused fonts',
  fix: adviceByKind(({ row }) =>
    row.preloaded
      ? 'Stop preloading these fonts on this page. A page that uses one still loads it.'
      : 'Load these fonts only on the pages that use them.',
  ),
  method: { measured: 'No text, shown or hidden, and no script in the page or its frames asked for these files.' },
  needs: ['pageUse'],
  find: (rows) => rows.filter((row) => row.unusedFont && isDownload(row)).map((row) => whole(row, 'No text uses it')),
};

export const inlineData: FindingRule = {
  title: 'Heavy inline data',
  fix: 'Move these data: URLs into files of their own, which load only when they are shown and are cached apart.',
  method: {
    estimated:
      'This is what the large data: URLs add to each download: with the body at hand, the file was compressed without them. Those that the page shows would come back as files.',
  },
  needs: ['pageUse'],
  find: (rows) =>
    rows.flatMap((row) => {
      const found = row.measured ? row.measured.inlineData : row.inlineData;
      // What a script put into the page is not in the file that the page came as.
      if (!found || !isDownload(row) || found.bytes > (row.decodedBytes ?? Number.POSITIVE_INFINITY)) return [];
      const bytes = row.measured?.inlineData?.wireBytes ?? found.bytes * (row.encoding ? COMPRESSED_BASE64_SHARE : 1);
      const note = `${formatCount(found.count, 'data: URL')}, ${formatBytes(found.bytes)} before compression`;
      return isWorthwhile(bytes) ? { row, bytes: Math.min(bytes, bodyBytes(row)), measured: false, note } : [];
    }),
};
