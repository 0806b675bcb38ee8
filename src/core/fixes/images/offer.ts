import type { Edit } from '../site/edits';

/** The addresses of an image's copies. */
export interface Offer {
  /** From the narrowest. */
  smaller: { url: string; width: number }[];
  /** That of a copy at full size. Without one, the original stands for it. */
  full: string | null;
}

/** One place that draws an image, and how it is changed once the copies are made. */
export interface Rewrite {
  /** The widths that it asks for, in the file's pixels. `null` asks for the full size. */
  needs: number[] | null;
  edits(offer: Offer): Edit[];
}

/** Whether a text has a name that `addressBeside` gave to a copy of an image. */
export const namesACopy = (text: string): boolean => /\.\d+w\.[\da-f]{8}\.(avif|webp|jpg|png)\b/.test(text);
