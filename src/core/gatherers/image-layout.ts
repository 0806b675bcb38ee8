import * as v from 'valibot';
import type { ImageFields, ImageReportFields } from '../report/gathered';
import { type DrawnBox, isOversized, neededFor, type Pixels } from '../report/image-geometry';
import { boxesSchema, pixelsSchema } from '../report/image-schema';
import { byRequest, type Gatherer } from './define';
import type { Readings } from './readings';

/** The largest box of each fit, which together ask as much as all of them. */
const largestOf = (boxes: readonly DrawnBox[]): DrawnBox[] =>
  [...new Set(boxes.map(({ fit }) => fit))].map((fit) =>
    boxes
      .filter((box) => box.fit === fit)
      .reduce((a, b) => ({ fit, width: Math.max(a.width, b.width), height: Math.max(a.height, b.height) })),
  );

/** An image is judged by its largest use in any frame, as an element or as a background. */
export function judgeImages(frames: readonly Readings['images'][]): [url: string, ImageFields][] {
  const uses = new Map<string, { natural?: Pixels; boxes: (DrawnBox | null)[] }>();
  function add(url: string, box: DrawnBox | null, natural?: Pixels): void {
    const use = uses.get(url) ?? { boxes: [] };
    use.boxes.push(box);
    use.natural ??= natural;
    uses.set(url, use);
  }
  for (const { shown, backgrounds } of frames) {
    for (const { url, natural, needed } of shown) add(url, { width: needed[0], height: 0, fit: 'cover' }, natural);
    for (const { url, box } of backgrounds) add(url, box);
  }
  return Array.from(uses, ([url, { natural, boxes }]) => {
    const scaled = boxes.every((box) => box !== null) ? largestOf(boxes) : undefined;
    const sizes = natural && scaled && { natural, needed: neededFor(natural, scaled) };
    // An image that has grown on the page since it was last measured loses the field.
    return [
      url,
      { oversized: sizes && isOversized(sizes) ? sizes : undefined, background: natural ? undefined : scaled },
    ];
  });
}

export const imageLayout: Gatherer<ImageFields, ImageReportFields> = {
  adds: {
    request: {
      oversized: v.optional(v.object({ natural: pixelsSchema, needed: pixelsSchema })),
      background: v.optional(boxesSchema),
    },
    report: { imagesChecked: v.optional(v.boolean()) },
  },
  isIn: ({ imagesChecked, requests }) => imagesChecked === true || !requests.some(({ type }) => type === 'image'),
  whenMissing: 'The size at which an image is shown can be read only from the open page.',
  async stop(report, page) {
    if (!report.requests.some(({ type, state }) => type === 'image' && state === 'done')) return {};
    const frames = await page.read(
      'images',
      report.requests.some(({ context, type }) => context === 'frame' && type === 'image') ? 'all' : 'top',
    );
    return { requests: byRequest(report, judgeImages(frames)), report: { imagesChecked: true } };
  },
};
