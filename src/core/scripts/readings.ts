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

/** By the name of the reader in content/readers.ts. */
export interface Readings {
  images: ShownImage[];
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
