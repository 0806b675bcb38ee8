import type { ImageReading } from '../../core/gatherers/readings';
import { isOversized, isVector, neededFor, type Pixels, wastedShare } from '../../core/report/image-geometry';
import { column } from '../../core/scripts/table';
import { oversizedSummary } from '../../core/scripts/table-bytes';
import { type Action, resourceTimings, shortUrl } from './action';
import { density } from './drawn-box';
import { nameElement } from './elements';
import { imageSizing, veilOver } from './image-sizing';
import { imageUses, type PageImageUse } from './image-uses';

/** With `srcset`, `naturalWidth` is divided by the chosen density. A bitmap has the file's own pixels. */
async function filePixels(uses: readonly PageImageUse[]): Promise<Pixels | undefined> {
  const images = uses.flatMap(({ kind, element }) => (kind === 'img' ? (element as HTMLImageElement) : []));
  const image = images.find(({ naturalWidth }) => naturalWidth > 0);
  if (!image) return undefined;
  if (!image.srcset && !(image.parentElement instanceof HTMLPictureElement))
    return [image.naturalWidth, image.naturalHeight];
  // An image that gives no bitmap is left unjudged.
  const bitmap = await createImageBitmap(image).catch(() => undefined);
  const pixels: Pixels | undefined = bitmap && [bitmap.width, bitmap.height];
  bitmap?.close();
  return pixels;
}

const usesByUrl = (): Map<string, PageImageUse[]> => Map.groupBy(imageUses(), ({ url }) => url);

export async function readImages(): Promise<ImageReading[]> {
  const readings: ImageReading[] = [];
  for (const [url, uses] of usesByUrl()) {
    if (!url.startsWith('http')) continue;
    const natural = await filePixels(uses);
    const all = uses.map(({ kind, element, box }) => ({
      box,
      img: kind === 'img' ? imageSizing(element as HTMLImageElement) : undefined,
      style: kind === 'style' ? { veil: veilOver(element, url) } : undefined,
    }));
    for (const use of new Map(all.map((each) => [JSON.stringify(each), each])).values())
      readings.push({ url, natural, ...use });
  }
  return readings;
}

export const listOversizedImages: Action = async () => {
  const types = new Map(resourceTimings().map((entry) => [entry.name, Reflect.get(entry, 'contentType') as string]));
  const rows = [];
  for (const [url, uses] of usesByUrl()) {
    const boxes = uses.flatMap(({ box }) => box ?? []);
    if (boxes.length < uses.length || isVector(url, types.get(url) ?? null)) continue;
    const natural = await filePixels(uses);
    const image = natural && { natural, needed: neededFor(natural, boxes) };
    if (!image || !isOversized(image)) continue;
    const largest = uses.find(({ box }) => box && neededFor(image.natural, [box])[0] === image.needed[0]);
    rows.push({
      url: shortUrl(url),
      element: largest ? nameElement(largest.element) : null,
      size: image.natural.join('×'),
      needed: image.needed.join('×'),
      wastedShare: wastedShare(image),
      bytes: null,
    });
  }
  return {
    summary: oversizedSummary(rows.length),
    note: `Allowing for a screen of density ${Number(density().toFixed(2))}.`,
    columns: [
      column('url', 'Image', 'url'),
      column('size', 'Pixels'),
      column('needed', 'Needed'),
      column('bytes', 'Size', 'bytes'),
    ],
    rows,
  };
};
