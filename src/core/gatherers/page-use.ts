import * as v from 'valibot';
import { ALPHABET_NAMES, ICON_NAME, MAX_ICONS, mergeFontUses } from '../report/font-use';
import type { PageUseFields, PageUseReportFields } from '../report/gathered';
import type { RequestRow } from '../report/report';
import { byRequest, type Gatherer } from './define';

const amount = v.pipe(v.number(), v.minValue(0), v.finite());
const fontUseSchema = v.object({
  alphabets: v.array(v.picklist(ALPHABET_NAMES)),
  symbols: v.pipe(v.array(v.pipe(amount, v.integer(), v.maxValue(0x10ffff))), v.maxLength(MAX_ICONS)),
  ligatures: v.pipe(v.array(v.pipe(v.string(), v.regex(ICON_NAME))), v.maxLength(MAX_ICONS)),
});

export const pageUse: Gatherer<PageUseFields, PageUseReportFields> = {
  adds: {
    request: {
      pixelsBelowFold: v.optional(amount),
      notDeferrable: v.optional(v.boolean()),
      unusedFont: v.optional(v.boolean()),
      fontUse: v.optional(fontUseSchema),
      preloaded: v.optional(v.boolean()),
      inlineData: v.optional(v.object({ count: amount, bytes: amount })),
    },
    report: { pageUseChecked: v.optional(v.boolean()) },
  },
  isIn: ({ pageUseChecked }) => pageUseChecked === true,
  whenMissing: 'What a page makes use of can be read only while it is open.',
  async collect(report, page) {
    const frames = await page.read('use', 'all');
    // A frame cannot tell where in the page it is, so only the top one's images can be told to wait.
    const [top, ...framed] = frames;
    const fonts = frames.flatMap((frame) => frame.fonts);
    const fontsThatAre = (idle: boolean): Map<string, true> =>
      byRequest(
        report,
        fonts.flatMap((font) => (font.idle === idle ? [[font.url, true] as const] : [])),
      );
    const [idleFonts, usedFonts] = [fontsThatAre(true), fontsThatAre(false)];
    const drawn = byRequest(
      report,
      Map.groupBy(fonts, ({ url }) => url),
    );
    const depths = byRequest(
      report,
      top?.eagerImages.map(({ url, pixelsBelowFold }) => [url, pixelsBelowFold] as const) ?? [],
    );
    const shown = byRequest(report, top?.shownImages.map((url) => [url, true] as const) ?? []);
    const shownInFrames = byRequest(
      report,
      framed.flatMap(({ shownImages }) => shownImages.map((url) => [url, true] as const)),
    );
    const inline = byRequest(
      report,
      frames.flatMap(({ inlineData }) => inlineData.map(({ url, ...sum }) => [url, sum] as const)),
    );

    function deferring(rows: RequestRow[]): PageUseFields {
      const known = rows
        .flatMap(({ id, pixelsBelowFold }) => [pixelsBelowFold, depths.get(id)])
        .filter((depth) => depth !== undefined);
      const isNeeded = ({ id, notDeferrable, context }: RequestRow): boolean =>
        Boolean(notDeferrable) || shownInFrames.has(id) || (shown.has(id) && (!depths.has(id) || context === 'frame'));
      if (rows.some(isNeeded)) return { notDeferrable: true, pixelsBelowFold: undefined };
      return known.length > 0 ? { pixelsBelowFold: rows.every(page.wasSeen) ? Math.min(...known) : undefined } : {};
    }
    function fontNeed(rows: RequestRow[]): PageUseFields {
      if (rows.some(({ id, unusedFont }) => unusedFont === false || usedFonts.has(id))) return { unusedFont: false };
      if (!rows.some(({ id }) => idleFonts.has(id))) return {};
      return { unusedFont: rows.every(page.wasSeen) || undefined, preloaded: true };
    }
    function fontUse(rows: RequestRow[]): PageUseFields {
      const uses = rows.flatMap(({ id, fontUse }) =>
        [fontUse ?? [], (drawn.get(id) ?? []).flatMap((font) => font.drawn ?? [])].flat(),
      );
      return uses.length > 0 ? { fontUse: mergeFontUses(uses) } : {};
    }

    const requests = new Map<string, PageUseFields>();
    for (const rows of Map.groupBy(report.requests, ({ url }) => url).values()) {
      const merged = { ...deferring(rows), ...fontNeed(rows), ...fontUse(rows) };
      for (const { id } of rows) {
        const fields = { ...merged, ...(inline.has(id) && { inlineData: inline.get(id) }) };
        if (Object.keys(fields).length > 0) requests.set(id, fields);
      }
    }
    const pageUseChecked = report.requests.every(
      (row) => page.wasSeen(row) || (row.type !== 'image' && row.type !== 'font'),
    );
    return { requests, report: { pageUseChecked } };
  },
};
