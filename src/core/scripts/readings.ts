/** What the content script can read from a page as typed data. Actions show it as a table, and gatherers keep it. */

/** Width and height in device pixels. */
export type Pixels = [number, number];

export interface ShownImage {
  url: string;
  /** The selector of its largest use. */
  element: string;
  natural: Pixels;
  /** What its largest use needs at the page's pixel ratio. */
  needed: Pixels;
}

/** The device pixels that a background must fill (`cover`) or fit into (`contain`). A side of 0 follows the other. */
export interface DrawnBox {
  width: number;
  height: number;
  fit: 'cover' | 'contain';
}

export interface Background {
  url: string;
  /** `null` where it is drawn at its own size. */
  box: DrawnBox | null;
}

/** What a frame has loaded and makes no use of, or none yet. */
export interface PageUse {
  eagerImages: { url: string; pixelsBelowFold: number }[];
  /** `used` is `null` where it cannot be told. */
  fonts: { url: string | null; used: boolean | null }[];
  /** The large `data:` URLs, by the address of the document or style sheet that holds them. */
  inlineData: { url: string; count: number; bytes: number }[];
}

/** By the name of the reader in content/readers.ts. */
export interface Readings {
  images: { shown: ShownImage[]; backgrounds: Background[] };
  use: PageUse;
}

/** Below these, resizing is not worth the trouble. */
const MIN_WASTED_SHARE = 0.2;
const MIN_WASTED_PIXELS = 4096;

type Sized = Pick<ShownImage, 'natural' | 'needed'>;

/** The share of an image's pixels that nobody sees. */
export const wastedShare = ({ natural, needed }: Sized): number =>
  1 - (needed[0] * needed[1]) / (natural[0] * natural[1]);

/** The one rule by which both the action and the finding list an image. */
export const isOversized = (image: Sized): boolean =>
  wastedShare(image) >= MIN_WASTED_SHARE &&
  wastedShare(image) * image.natural[0] * image.natural[1] >= MIN_WASTED_PIXELS;

/** The pixels that an image needs so as to be sharp in each of the boxes. */
export function neededFor([width, height]: Pixels, boxes: readonly DrawnBox[]): Pixels {
  const scales = boxes.map((box) =>
    (box.fit === 'cover' ? Math.max : Math.min)(box.width / width, box.height / height),
  );
  const scale = Math.max(...scales);
  return [Math.round(width * scale), Math.round(height * scale)];
}
