/** How large an image is drawn, and how many pixels that takes. */

/** Width and height in device pixels. */
export type Pixels = [number, number];

/** The device pixels that an image must fill (`cover`) or fit into (`contain`). A side of 0 follows the other. */
export interface DrawnBox {
  width: number;
  height: number;
  fit: 'cover' | 'contain';
}

/** Sizes allow for a screen of at least this density, which most laptops have. */
export const MIN_DENSITY = 2;

/** Below these, resizing is not worth the trouble. */
const MIN_WASTED_SHARE = 0.2;

const MIN_WASTED_PIXELS = 4096;

interface Sized {
  natural: Pixels;
  needed: Pixels;
}

/** The share of an image's pixels that nobody sees. */
export const wastedShare = ({ natural, needed }: Sized): number =>
  1 - (needed[0] * needed[1]) / (natural[0] * natural[1]);

/** The one rule by which both the action and the finding list an image. */
export const isOversized = (image: Sized): boolean =>
  wastedShare(image) >= MIN_WASTED_SHARE &&
  wastedShare(image) * image.natural[0] * image.natural[1] >= MIN_WASTED_PIXELS;

/** An SVG is sharp and weighs the same at any size. The name decides only where the type is not known. */
export const isVector = (url: string, mimeType: string | null): boolean =>
  mimeType ? mimeType === 'image/svg+xml' : /^data:image\/svg|\.svgz?([?#]|$)/i.test(url);

/** The pixels that an image needs so as to be sharp in each of the boxes. */
export function neededFor([width, height]: Pixels, boxes: readonly DrawnBox[]): Pixels {
  const scales = boxes.map((box) =>
    (box.fit === 'cover' ? Math.max : Math.min)(box.width / width, box.height / height),
  );
  const scale = Math.max(...scales);
  return [Math.round(width * scale), Math.round(height * scale)];
}

/** The largest box of each fit, which together ask as much as all of them. */
export const largestOf = (boxes: readonly DrawnBox[]): DrawnBox[] =>
  [...new Set(boxes.map(({ fit }) => fit))].map((fit) =>
    boxes
      .filter((box) => box.fit === fit)
      .reduce((a, b) => ({ fit, width: Math.max(a.width, b.width), height: Math.max(a.height, b.height) })),
  );
