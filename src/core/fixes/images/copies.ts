/** Makes the lighter copies of one image. */
import { type Bytes, concat, searcher, utf8 } from '../../bytes';
import { leftAlone, type MadeBody } from '../define';
import type { ImageFormat, Picture, Pixels, Size, Tools } from '../tools';
import type { ImageHeader } from './header';
import type { Likeness } from './likeness';
import { LINE_ART, lightestAlike, PHOTO } from './quality';
import { resized } from './resizing';
import { canEncode, NEAR, widthsFor } from './widths';

export interface CopiesOrder {
  format: ImageFormat;
  /** From the narrowest. The image's own width asks for a copy at full size. */
  widths: number[];
  /** The widths in device pixels at which screens draw it, from the narrowest. */
  needs: number[];
  /** The most of its contrast that any use leaves it, up to 1. */
  contrast: number;
  /** No screen that was seen needs even half of the full size, so small faults in that copy do not show. */
  isShownSmall: boolean;
}

export interface ImageCopy extends MadeBody, Size {
  format: ImageFormat;
}

/** In a photo, even a clear sky has few pixels that equal their neighbour. */
const MIN_FLAT_SHARE = 0.6;
/** A copy must be this much lighter than the next larger file on offer. */
const MIN_SAVED_SHARE = 0.1;
/** A JPEG comment, by which a later run knows not to encode the file again. */
const SIGNATURE = concat([Uint8Array.of(0xff, 0xfe, 0, 13), utf8('Weighbridge')]);

export const isSigned = (bytes: Bytes): boolean => searcher(SIGNATURE)(bytes.subarray(0, 64)) >= 0;

/** It goes after the JFIF header, which must come first. */
function signed(jpeg: Bytes): Bytes {
  const at = jpeg[3] === 0xe0 ? 4 + (jpeg[4] ?? 0) * 256 + (jpeg[5] ?? 0) : 2;
  return concat([jpeg.subarray(0, at), SIGNATURE, jpeg.subarray(at)]);
}

/** Screenshots, diagrams and logos: mostly flat colour, apart from what is transparent. */
function isLineArt({ data }: Pixels): boolean {
  const colours = new Uint32Array(data.buffer);
  let [flat, drawn] = [0, 0];
  for (let i = 1; i < colours.length; i++) {
    if (data[i * 4 + 3] === 0) continue;
    drawn++;
    if (colours[i] === colours[i - 1]) flat++;
  }
  return flat >= drawn * MIN_FLAT_SHARE;
}

const loosened = ({ mean, worst }: Likeness): Likeness => ({ mean: 2 * mean - 1, worst: 2 * worst - 1 });

/** What resizing and encoding may lose together in the worst tile, and the part of it that resizing may. */
const [MOST_LOST, MOST_LOST_BY_RESIZING] = [1.25, 0.75];
/** Scaling smooths over some of an encoder's faults. */
const FAULTS_LEFT_BY_SCALING = 0.7;
const WIDENING = 1.35;

interface Step {
  pixels: Pixels;
  /** What is left for the encoder to keep. */
  least: Likeness;
}

/** Where fine detail would not survive at an ordered width, a wider copy serves those screens. */
async function* stepsOf(picture: Picture, order: CopiesOrder, least: Likeness, tools: Tools): AsyncGenerator<Step> {
  const allowed = 1 - least.worst;
  const left = [...order.widths];
  let served = 0;
  for (let width = left.shift(); width !== undefined; width = left.shift()) {
    if (width === picture.width) {
      yield {
        pixels: picture.pixelsAt(picture),
        least: order.isShownSmall && least === PHOTO ? loosened(least) : least,
      };
      return;
    }
    const drawnAt = order.needs.filter((need) => need > served && need <= width).slice(-2);
    const { pixels, likeness } = await resized(picture, width, drawnAt, order.contrast, tools);
    const lost = 1 - likeness.worst;
    if (lost <= allowed * MOST_LOST_BY_RESIZING) {
      const worst = Math.max(least.worst, 1 - (allowed * MOST_LOST - lost) / FAULTS_LEFT_BY_SCALING);
      served = width;
      yield { pixels, least: { ...least, worst } };
      continue;
    }
    const [wider = picture.width] = widthsFor(picture, [Math.ceil(width * WIDENING)]);
    if (wider < (left[0] ?? Number.POSITIVE_INFINITY) * NEAR && canEncode(picture, wider)) left.unshift(wider);
  }
}

/** Drops each copy that is hardly lighter than the next larger file on offer. */
function worthwhile(copies: readonly ImageCopy[], original: Bytes): ImageCopy[] {
  const kept: ImageCopy[] = [];
  for (const copy of copies.toReversed()) {
    if (copy.bytes.length <= (kept[0]?.bytes ?? original).length * (1 - MIN_SAVED_SHARE)) kept.unshift(copy);
  }
  return kept;
}

/** From the narrowest. A width at which nothing lighter looks the same has no copy. */
export async function copiesOf(
  original: Bytes,
  header: ImageHeader,
  order: CopiesOrder,
  tools: Tools,
): Promise<ImageCopy[]> {
  const { format, contrast } = order;
  const picture = await tools.decode(original);
  try {
    if (picture.width !== header.width || picture.height !== header.height) {
      throw leftAlone('unreadable', 'It is not drawn at the size that its header gives.');
    }
    // A picture that was saved as a JPEG has lost its sharp edges already.
    const sharp = header.format !== 'jpeg' && isLineArt(picture.pixelsAt(picture));
    const copies: ImageCopy[] = [];
    let quality: number | undefined;
    for await (const { pixels, least } of stepsOf(picture, order, sharp ? LINE_ART : PHOTO, tools)) {
      const { width, height } = pixels;
      const found: [ImageFormat, Bytes][] = [];
      const lossless = (as: ImageFormat): Promise<Bytes> => tools.encode(pixels, { format: as, quality: 100, sharp });
      if (format === 'png') {
        found.push([format, await (width === header.width ? tools.repackPng(original) : lossless(format))]);
      } else {
        const lossy = await lightestAlike(pixels, { format, sharp, least, contrast, start: quality }, tools);
        quality = lossy?.quality;
        if (lossy) found.push([format, format === 'jpeg' ? signed(lossy.bytes) : lossy.bytes]);
        if (format !== 'jpeg' && (sharp || !lossy)) found.push(['webp', await lossless('webp')]);
      }
      for (const [as, bytes] of found.sort(([, a], [, b]) => a.length - b.length).slice(0, 1)) {
        copies.push({ width, height, format: as, bytes, headers: [['content-type', `image/${as}`]] });
      }
    }
    return worthwhile(copies, original);
  } finally {
    picture.close();
  }
}
