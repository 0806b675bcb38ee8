import * as v from 'valibot';
import { isOversized, type Pixels, type ShownImage } from '../scripts/readings';
import { byRequest, type Gatherer } from './define';

export interface ImageFields {
  /** Set on an image with more pixels than the page shows: those of the file, and the most that the page needs. */
  oversized?: { natural: Pixels; needed: Pixels };
}

export interface ImageReportFields {
  /** The images were measured in the open page. */
  imagesChecked?: boolean;
}

const side = v.pipe(v.number(), v.minValue(0), v.finite());
const pixels = v.tuple([side, side]);

export const imageLayout: Gatherer<ImageFields, ImageReportFields> = {
  adds: {
    request: { oversized: v.optional(v.object({ natural: pixels, needed: pixels })) },
    report: { imagesChecked: v.optional(v.boolean()) },
  },
  isIn: ({ imagesChecked, requests }) => imagesChecked === true || !requests.some(({ type }) => type === 'image'),
  whenMissing: 'The size at which an image is shown can be read only from the open page.',
  async stop(report, page) {
    if (!report.requests.some(({ type, state }) => type === 'image' && state === 'done')) return {};
    const images = (await page.read('images', 'top')).flat();
    const fieldsOf = (image: ShownImage): ImageFields => ({
      // An image that has grown on the page since it was last measured loses the field.
      oversized: isOversized(image) ? { natural: image.natural, needed: image.needed } : undefined,
    });
    const byUrl = images.map((image) => [image.url, fieldsOf(image)] as const);
    return { requests: byRequest(report, byUrl), report: { imagesChecked: true } };
  },
};
