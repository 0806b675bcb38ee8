/** What is kept of an image's uses, so that its fix changes no layout. */
import type { DrawnBox } from './image-geometry';

/**
 * What decides the width of an `<img>`: a `width` in its styles or attributes, its `surroundings` (a height, or a flex
 * container that stretches it), a `max-height` that it reaches, its `file` alone, or the `layout` together with its file.
 */
export const IMAGE_SIZINGS = ['width', 'surroundings', 'max-height', 'file', 'layout'] as const;
export type ImageSizing = (typeof IMAGE_SIZINGS)[number];

/** Whether an `<img>` has its size before its file has loaded. `varies` also stands for a size that is partly given. */
export const IMAGE_ROOMS = ['kept', 'none', 'varies'] as const;
export type ImageRoom = (typeof IMAGE_ROOMS)[number];

/** Merged over every look at the page. `boxes` is `null` if some use is at the file's own size, or at an unknown one. */
export interface DrawnAs {
  img?: { boxes: DrawnBox[] | null; sizings: ImageSizing[]; room: ImageRoom };
  /** `veil` is how much of it, from 0 to 1, a tint over it hides at the least. */
  style?: { boxes: DrawnBox[] | null; veil: number };
}
