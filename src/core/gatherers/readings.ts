/** What the content script can read from a page as typed data. Actions show it as a table, and gatherers keep it. */

import type { ImageRoom, ImageSizing } from '../report/drawn-as';
import type { FontUse } from '../report/font-use';
import type { DrawnBox, Pixels } from '../report/image-geometry';

/** One use of an image, of any kind, drawn or hidden. */
export interface ImageReading {
  url: string;
  /** `null` where it is drawn at its own size, or at one that cannot be told. */
  box: DrawnBox | null;
  /** The file's own pixels, where an `<img>` tells them. */
  natural?: Pixels;
  /** Set for an `<img>`, or else for a use in a style. */
  img?: { sizing: ImageSizing; room: ImageRoom } | undefined;
  style?: { veil: number } | undefined;
}

/** What a frame has loaded and makes no use of, or none yet. */
export interface PageUse {
  /** Every image that the frame fetches for a use of any kind, wherever it is. */
  shownImages: string[];
  eagerImages: { url: string; pixelsBelowFold: number }[];
  /** A font is `idle` if it was preloaded, and nothing has asked for it or would on being shown. */
  fonts: { url: string; idle: boolean; drawn?: FontUse }[];
  /** The large `data:` URLs, by the address of the document or style sheet that holds them. */
  inlineData: { url: string; count: number; bytes: number }[];
}

/** By the name of the reader in content/readers.ts. */
export interface Readings {
  images: ImageReading[];
  use: PageUse;
}
