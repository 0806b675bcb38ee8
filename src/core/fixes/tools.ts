/** What only a browser can do for a fix. */
import type { Bytes } from '../bytes';

export interface Size {
  width: number;
  height: number;
}

/** Red, green, blue and alpha, row by row. */
export interface Pixels extends Size {
  data: Uint8ClampedArray<ArrayBuffer>;
  colorSpace: 'srgb' | 'display-p3';
}

/** A decoded image, upright, and in Display P3 if it has colours that sRGB lacks. */
export interface Picture extends Size {
  pixelsAt(size: Size): Pixels;
  close(): void;
}

export type ImageFormat = 'avif' | 'webp' | 'jpeg' | 'png';

export interface Encoding {
  format: ImageFormat;
  /** From 0 to 100. PNG is always lossless, and WebP is at 100. */
  quality: number;
  /** Keeps colour at full resolution, where the format can. */
  sharp: boolean;
  /** Of the picture that this is a sample of, so that both are encoded with the same effort. */
  wholePixels?: number | undefined;
}

export interface Tools {
  gzip(bytes: Bytes): Promise<Bytes>;
  brotli(bytes: Bytes): Promise<Bytes>;
  isAnimated(bytes: Bytes, mimeType: string): Promise<boolean>;
  /** Draws the image upright at that size, and encodes it. `pixels` is how many the file has. */
  toWebp(bytes: Bytes, size: Size, pixels: number): Promise<Bytes>;
  /** Without `colorSpace`, the picture's colours decide. */
  decode(image: Bytes | Pixels, colorSpace?: Pixels['colorSpace']): Promise<Picture>;
  encode(pixels: Pixels, encoding: Encoding): Promise<Bytes>;
  /** Packs a PNG more tightly, with the same pixels and colour profile. */
  repackPng(bytes: Bytes): Promise<Bytes>;
}
