import * as v from 'valibot';
import type { ImageFields, ImageReportFields, ImageUse } from '../report/gathered';
import { isOversized, isVector, largestOf, neededFor } from '../report/image-geometry';
import { boxesSchema, pixelsSchema } from '../report/image-schema';
import { byRequest, type Gatherer } from './define';
import { drawnAsOf, drawnAsSchema, mergeDrawn } from './drawn-as';
import type { Readings } from './readings';

const mergeUses = (a: ImageUse, b: ImageUse): ImageUse => ({
  natural: a.natural ?? b.natural,
  boxes: a.boxes && b.boxes && largestOf([...a.boxes, ...b.boxes]),
});

/** Each image's uses in all frames, of any kind. */
export function usesOf(frames: readonly Readings['images'][]): Map<string, ImageUse> {
  const uses = new Map<string, ImageUse>();
  for (const { url, box, natural } of frames.flat()) {
    const use = { natural, boxes: box && [box] };
    // A fragment picks a part of the same file.
    const [file = url] = url.split('#');
    uses.set(file, mergeUses(uses.get(file) ?? use, use));
  }
  return uses;
}

/** An image is judged by its largest use. One that has grown since an earlier look loses the field. */
export function judgeImage({ natural, boxes }: ImageUse): ImageFields {
  const sizes = natural && boxes && { natural, needed: neededFor(natural, boxes) };
  return {
    oversized: sizes && isOversized(sizes) ? sizes : undefined,
    background: natural ? undefined : (boxes ?? undefined),
  };
}

export const imageLayout: Gatherer<ImageFields, ImageReportFields> = {
  adds: {
    request: {
      imageUse: v.optional(v.object({ natural: v.optional(pixelsSchema), boxes: v.nullable(boxesSchema) })),
      drawnAs: v.optional(drawnAsSchema),
      oversized: v.optional(v.object({ natural: pixelsSchema, needed: pixelsSchema })),
      background: v.optional(boxesSchema),
    },
    report: { imagesChecked: v.optional(v.boolean()) },
  },
  isIn: ({ imagesChecked, requests }) => imagesChecked === true || !requests.some(({ type }) => type === 'image'),
  whenMissing: 'The size at which an image is shown can be read only from the open page.',
  async collect(report, page) {
    if (!report.requests.some(({ type, state }) => type === 'image' && state === 'done')) return {};
    const frames = await page.read('images', 'all');
    const [now, drawnNow] = [byRequest(report, usesOf(frames)), byRequest(report, drawnAsOf(frames))];
    const requests = new Map<string, ImageFields>();
    let imagesChecked = true;
    for (const rows of Map.groupBy(report.requests, ({ url }) => url).values()) {
      const uses = rows.flatMap(({ id, imageUse }) => [imageUse, now.get(id)]).filter((use) => use !== undefined);
      const seen = rows.every(page.wasSeen);
      if (!seen && rows.some(({ type }) => type === 'image')) imagesChecked = false;
      if (uses.length === 0 || rows.some(({ url, mimeType }) => isVector(url, mimeType))) continue;
      const imageUse = uses.reduce(mergeUses);
      // On a route that nobody looked at, it may have filled the screen.
      const fields = judgeImage(seen ? imageUse : { boxes: null });
      const drawn = rows.flatMap(({ id, drawnAs }) => [drawnAs, drawnNow.get(id)]).filter((each) => each !== undefined);
      const drawnAs = seen && drawn.length > 0 ? drawn.reduce(mergeDrawn) : undefined;
      for (const { id } of rows) requests.set(id, { imageUse, drawnAs, ...fields });
    }
    return { requests, report: { imagesChecked } };
  },
};
