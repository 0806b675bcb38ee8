/** Makes a picture smaller so that it still looks the same once the browser has scaled it again. */
import type { Picture, Pixels, Size, Tools } from '../tools';
import { type Likeness, likenessOf } from './likeness';

/** Undoes the blur of the browser's bilinear scaling where that is worst, halfway between two pixels. */
const SHARPENING = 1 / 8;

export const sizeAt = ({ width, height }: Size, at: number): Size => ({
  width: at,
  height: Math.max(1, Math.round((at * height) / width)),
});

function sharpened(pixels: Pixels): Pixels {
  const { data, width } = pixels;
  const [sharp, row] = [data.slice(), width * 4];
  for (let i = row; i < data.length - row; i++) {
    const x = i % row;
    // The colour of a transparent neighbour is arbitrary.
    if (x < 4 || x >= row - 4 || i % 4 === 3) continue;
    const alpha = i | 3;
    if (
      ((data[alpha - 4] as number) &
        (data[alpha + 4] as number) &
        (data[alpha - row] as number) &
        (data[alpha + row] as number)) !==
      255
    )
      continue;
    const around =
      (data[i - 4] as number) + (data[i + 4] as number) + (data[i - row] as number) + (data[i + row] as number);
    sharp[i] = (data[i] as number) * (1 + 4 * SHARPENING) - around * SHARPENING;
  }
  return { ...pixels, data: sharp };
}

export interface Resized {
  pixels: Pixels;
  /** To the original, when both are drawn at the widths that it is for. */
  likeness: Likeness;
}

export async function resized(
  picture: Picture,
  width: number,
  drawnAt: readonly number[],
  contrast: number,
  tools: Tools,
): Promise<Resized> {
  const plain = picture.pixelsAt(sizeAt(picture, width));
  const originals = drawnAt.filter((at) => at !== width).map((at) => picture.pixelsAt(sizeAt(picture, at)));
  async function judged(pixels: Pixels): Promise<Resized> {
    const copy = await tools.decode(pixels, pixels.colorSpace);
    const all = originals.map((original) => likenessOf(original, copy.pixelsAt(original), contrast));
    copy.close();
    return {
      pixels,
      likeness: {
        mean: Math.min(1, ...all.map(({ mean }) => mean)),
        worst: Math.min(1, ...all.map(({ worst }) => worst)),
      },
    };
  }
  const soft = await judged(plain);
  // Sharpening costs bytes.
  if (soft.likeness.worst > 0.985) return soft;
  const sharp = await judged(sharpened(plain));
  return sharp.likeness.worst > soft.likeness.worst ? sharp : soft;
}
