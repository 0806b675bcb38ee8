import { leftAlone, type MadeBody, type MakingFix } from './define';
import { imageHeaderOf, isRaster } from './images/header';
import type { Size } from './tools';

/** One WebP at a fixed quality, which is quick enough to make of every image that is inspected. */
export interface ImageOrder {
  quick: Size;
}

export interface MadeImage extends MadeBody, Size {}

export const images: MakingFix<ImageOrder, MadeImage[]> = {
  appliesTo: isRaster,
  async make(body, order, tools) {
    const { format, width, height } = imageHeaderOf(body);
    if (await tools.isAnimated(body.bytes, `image/${format}`)) {
      throw leftAlone('animated', 'It is an animation, and those are left as they are.');
    }
    if (order.quick.width === width && /webp|avif/.test(format)) return [];
    const bytes = await tools.toWebp(body.bytes, order.quick, width * height);
    return [{ ...order.quick, bytes, headers: [['content-type', 'image/webp']] }];
  },
};
