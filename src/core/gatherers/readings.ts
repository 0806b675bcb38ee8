/** What the content script can read from a page as typed data. Actions show it as a table, and gatherers keep it. */

import type { DrawnBox, Pixels } from '../report/image-geometry';
export interface ShownImage {
  url: string;
  /** The selector of its largest use. */
  element: string;
  natural: Pixels;
  /** What its largest use needs at the page's pixel ratio. */
  needed: Pixels;
}

export interface Background {
  url: string;
  /** `null` where it is drawn at its own size. */
  box: DrawnBox | null;
}

/** What a frame has loaded and makes no use of, or none yet. */
export interface PageUse {
  /** Every image element that is drawn, wherever it is. */
  shownImages: string[];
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
