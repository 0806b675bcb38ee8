import type { ShownImage } from '../../core/gatherers/readings';
import { isOversized, wastedShare } from '../../core/report/image-geometry';
import { column } from '../../core/scripts/table';
import { formatCount } from '../../core/units';
import { type Action, resourceTimings, shortUrl } from './action';
import { loadedImages, nameElement } from './elements';

/** With `srcset`, `naturalWidth` is divided by the chosen density. A bitmap has the file's own pixels. */
async function filePixels(image: HTMLImageElement): Promise<[number, number]> {
  const responsive = image.srcset || image.parentElement instanceof HTMLPictureElement;
  const bitmap = responsive ? await createImageBitmap(image).catch(() => null) : null;
  const pixels: [number, number] = bitmap ? [bitmap.width, bitmap.height] : [image.naturalWidth, image.naturalHeight];
  bitmap?.close();
  return pixels;
}

/** By transforms and `zoom`. Shrinking does not count, since it is often the start of an animation. */
function enlargement(image: HTMLImageElement): number {
  const { width, height } = image.getBoundingClientRect();
  return Math.max(1, Math.sqrt((width * height) / (image.offsetWidth * image.offsetHeight)));
}

/** The width in CSS pixels at which the whole picture is drawn, parts that are cropped included. */
function drawnWidth(image: HTMLImageElement): number {
  if (!image.getClientRects().length || !image.width || !image.height) return 0;
  const widths = [image.width, (image.height * image.naturalWidth) / image.naturalHeight];
  const { objectFit } = getComputedStyle(image);
  const fitted = objectFit === 'contain' || objectFit === 'scale-down' ? Math.min(...widths) : Math.max(...widths);
  return (objectFit === 'none' ? image.naturalWidth : fitted) * enlargement(image);
}

/** Each raster image that is drawn, with the pixels that its largest use needs. */
export async function shownImages(): Promise<ShownImage[]> {
  const vectors = new Set(
    resourceTimings().flatMap((entry) => (Reflect.get(entry, 'contentType') === 'image/svg+xml' ? entry.name : [])),
  );
  const images: ShownImage[] = [];
  for (const [url, uses] of Map.groupBy(loadedImages(), ({ currentSrc }) => currentSrc)) {
    if (vectors.has(url) || /^data:image\/svg|\.svgz?([?#]|$)/i.test(url)) continue;
    const largest = uses.reduce((a, b) => (drawnWidth(b) > drawnWidth(a) ? b : a));
    const [width, height] = await filePixels(largest);
    const scale = (drawnWidth(largest) * devicePixelRatio) / width;
    if (!scale) continue;
    images.push({
      url: shortUrl(url),
      element: nameElement(largest),
      natural: [width, height],
      needed: [Math.round(width * scale), Math.round(height * scale)],
    });
  }
  return images;
}

export const listOversizedImages: Action = async () => {
  const rows = (await shownImages()).filter(isOversized).map((image) => ({
    url: image.url,
    element: image.element,
    size: image.natural.join('×'),
    needed: image.needed.join('×'),
    wastedShare: wastedShare(image),
    bytes: null,
  }));
  return {
    summary: rows.length ? `${formatCount(rows.length, 'image')} larger than shown` : 'No image is larger than shown',
    note: `At a pixel ratio of ${Number(devicePixelRatio.toFixed(2))}.`,
    columns: [
      column('url', 'Image', 'url'),
      column('size', 'Pixels'),
      column('needed', 'Needed'),
      column('bytes', 'Size', 'bytes'),
    ],
    rows,
  };
};
