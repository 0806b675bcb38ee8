/** An image's uses by kind, from which its fix knows what each `<img>` and each background needs. */
import * as v from 'valibot';
import { type DrawnAs, IMAGE_ROOMS, IMAGE_SIZINGS } from '../report/drawn-as';
import { type DrawnBox, largestOf } from '../report/image-geometry';
import { boxesSchema } from '../report/image-schema';
import type { ImageReading } from './readings';

const boxes = v.nullable(boxesSchema);

export const drawnAsSchema = v.object({
  img: v.optional(v.object({ boxes, sizings: v.array(v.picklist(IMAGE_SIZINGS)), room: v.picklist(IMAGE_ROOMS) })),
  style: v.optional(v.object({ boxes, veil: v.pipe(v.number(), v.minValue(0), v.maxValue(1)) })),
});

const bothBoxes = (a: DrawnBox[] | null, b: DrawnBox[] | null): DrawnBox[] | null => a && b && largestOf([...a, ...b]);

export function mergeDrawn(a: DrawnAs, b: DrawnAs): DrawnAs {
  const merged = { ...a, ...b };
  if (a.style && b.style)
    merged.style = { boxes: bothBoxes(a.style.boxes, b.style.boxes), veil: Math.min(a.style.veil, b.style.veil) };
  if (a.img && b.img) {
    merged.img = {
      boxes: bothBoxes(a.img.boxes, b.img.boxes),
      sizings: [...new Set([...a.img.sizings, ...b.img.sizings])],
      room: a.img.room === b.img.room ? a.img.room : 'varies',
    };
  }
  return merged;
}

export function drawnAsOf(frames: readonly ImageReading[][]): Map<string, DrawnAs> {
  const found = new Map<string, DrawnAs>();
  for (const { url, box, img, style } of frames.flat()) {
    if (!img && !style) continue;
    const drawn: DrawnAs = img
      ? { img: { boxes: box && [box], sizings: [img.sizing], room: img.room } }
      : { style: { boxes: box && [box], veil: style?.veil ?? 0 } };
    found.set(url, mergeDrawn(found.get(url) ?? {}, drawn));
  }
  return found;
}
