// Compares one screen at a time.
import type { Box } from '../../core/trial/replay';
import { compareScreens } from '../../core/trial/screens';
import { doJobs } from '../worker-pool';

export interface ScreenJob {
  unchanged: Blob[];
  fixed: Blob;
  images: Box[];
  /** The screen's width in CSS pixels. */
  width: number;
}

async function pictureOf(png: Blob): Promise<ImageData> {
  const bitmap = await createImageBitmap(png);
  const { width, height } = bitmap;
  const context = new OffscreenCanvas(width, height).getContext('2d', { willReadFrequently: true });
  if (!context) throw new Error('There is too little memory to compare the screenshots.');
  context.drawImage(bitmap, 0, 0);
  bitmap.close();
  return context.getImageData(0, 0, width, height);
}

doJobs(async ({ unchanged, fixed, images, width }: ScreenJob) => {
  const [after, ...before] = await Promise.all([fixed, ...unchanged].map(pictureOf));
  return compareScreens(before as [ImageData], after as ImageData, images, (after as ImageData).width / width);
});
