import * as v from 'valibot';
import type { PageUseFields, PageUseReportFields } from '../report/gathered';
import { byRequest, type Gatherer } from './define';

const amount = v.pipe(v.number(), v.minValue(0), v.finite());

export const pageUse: Gatherer<PageUseFields, PageUseReportFields> = {
  adds: {
    request: {
      pixelsBelowFold: v.optional(amount),
      unusedFont: v.optional(v.boolean()),
      inlineData: v.optional(v.object({ count: amount, bytes: amount })),
    },
    report: { pageUseChecked: v.optional(v.boolean()) },
  },
  isIn: ({ pageUseChecked }) => pageUseChecked === true,
  whenMissing: 'What a page makes use of can be read only while it is open.',
  async stop(report, page) {
    const inFrames = report.requests.filter(({ context }) => context === 'frame');
    const frames = await page.read('use', inFrames.some(({ type }) => type === 'font') ? 'all' : 'top');
    const fonts = frames.flatMap((frame) => frame.fonts);
    const usedFonts = new Set(fonts.flatMap(({ url, used }) => (used === false ? [] : url)));
    const framed = new Set(inFrames.map(({ url }) => url));
    const found: [string, PageUseFields][] = [
      // A frame cannot tell where in the page it is, so only the top one's images are judged.
      ...(frames[0]?.eagerImages ?? []).flatMap(({ url, pixelsBelowFold }): [string, PageUseFields][] =>
        framed.has(url) ? [] : [[url, { pixelsBelowFold }]],
      ),
      ...fonts.flatMap(({ url }): [string, PageUseFields][] =>
        url && !usedFonts.has(url) ? [[url, { unusedFont: true }]] : [],
      ),
      ...frames.flatMap(({ inlineData }) =>
        inlineData.map(({ url, ...sum }): [string, PageUseFields] => [url, { inlineData: sum }]),
      ),
    ];
    // What the page has come to use since it was last asked loses its mark.
    const marked = report.requests.filter((row) => row.pixelsBelowFold !== undefined || row.unusedFont);
    const cleared = marked.map(({ id }) => [id, { pixelsBelowFold: undefined, unusedFont: undefined }] as const);
    return {
      requests: new Map<string, PageUseFields>([...cleared, ...byRequest(report, found)]),
      report: { pageUseChecked: true },
    };
  },
};
