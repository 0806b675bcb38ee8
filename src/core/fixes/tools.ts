/** What only a browser can do for a fix. */
import type { Bytes } from '../bytes';

export interface Size {
  width: number;
  height: number;
}

export interface Tools {
  gzip(bytes: Bytes): Promise<Bytes>;
  brotli(bytes: Bytes): Promise<Bytes>;
  isAnimated(bytes: Bytes, mimeType: string): Promise<boolean>;
  /** Draws the image upright at that size, and encodes it. `pixels` is how many the file has. */
  toWebp(bytes: Bytes, size: Size, pixels: number): Promise<Bytes>;
}
