import { leftAlone, type MakingFix } from './define';
import type { CopiesOrder, ImageCopy } from './images/copies';
import { imageHeaderOf, isFalseImage, isRaster } from './images/header';
import type { Size } from './tools';

/** `quick` is one WebP at a fixed quality, which is cheap enough to make of every image that is inspected. */
export type ImageOrder = { quick: Size } | CopiesOrder;

export const images: MakingFix<ImageOrder, ImageCopy[]> = {
  appliesTo: (body) => isRaster(body) || isFalseImage(body),
  async make(body, order, tools) {
    const header = imageHeaderOf(body);
    if (await tools.isAnimated(body.bytes, `image/${header.format}`)) {
      throw leftAlone('animated', 'It is an animation, and those are left as they are.');
    }
    if (!('quick' in order)) return (await import('./images/copies')).copiesOf(body.bytes, header, order, tools);
    if (order.quick.width === header.width && /webp|avif/.test(header.format)) return [];
    const bytes = await tools.toWebp(body.bytes, order.quick, header.width * header.height);
    return [{ ...order.quick, format: 'webp', bytes, headers: [['content-type', 'image/webp']] }];
  },
  inSite: {
    group: 'images',
    plan: async (file, site, make, options) => (await import('./images/plan')).planImage(file, site, make, options),
  },
};
