import { imageMeta } from 'image-meta';
import { sniff } from '../../body';
import { formatWhole } from '../../units';
import { leftAlone } from '../define';
import { MAX_IMAGE_PIXELS, MAX_IMAGE_SIDE, MIN_BYTES } from '../limits';
import { type Body, headerOf } from '../site/file';
import type { Size } from '../tools';

/** The size is that of the upright picture. */
export interface ImageHeader extends Size {
  /** Such as `png`. */
  format: string;
}

export function isRaster({ bytes }: Body): boolean {
  const { kind, mimeType } = sniff(bytes);
  // An icon file holds several sizes, and must stay an icon file.
  return kind === 'image' && mimeType !== 'image/x-icon' && bytes.length >= MIN_BYTES;
}

/** It is served as an image, and its first bytes are of no such format. */
export const isFalseImage = (body: Body): boolean =>
  /^image\/(jpeg|png|gif|webp|avif)/i.test(headerOf(body, 'content-type') ?? '') &&
  body.bytes.length > 0 &&
  !sniff(body.bytes).mimeType;

/** Decoding a huge image to learn its size would exhaust the memory, so one beyond the limit is refused here. */
export function imageHeaderOf({ bytes }: Body): ImageHeader {
  const { mimeType } = sniff(bytes);
  if (!mimeType) throw leftAlone('unreadable', 'It is not an image, so it could not be decoded.');
  const meta = imageMeta(bytes);
  const [width, height] = (meta.orientation ?? 1) > 4 ? [meta.height, meta.width] : [meta.width, meta.height];
  if (width * height > MAX_IMAGE_PIXELS || Math.max(width, height) > MAX_IMAGE_SIDE) {
    const limit = `${MAX_IMAGE_PIXELS / 1e6} megapixels and ${formatWhole(MAX_IMAGE_SIDE)} pixels a side`;
    throw leftAlone(
      'too-large',
      `At ${formatWhole(width)} × ${formatWhole(height)} pixels it is beyond the limit of ${limit}.`,
    );
  }
  return { format: mimeType.slice('image/'.length), width, height };
}
