// How large an element is drawn, and how many of an image's pixels that takes.
import { type DrawnBox, MIN_DENSITY } from '../../core/report/image-geometry';
import { unshadowed } from '../../core/values/unshadowed';

/** In CSS pixels. A side of 0 is not known. */
export type Area = [width: number, height: number];

/** The density that sizes allow for. */
export const density = (): number => Math.max(MIN_DENSITY, devicePixelRatio);

/** `null` where the size cannot be told. */
export function boxOf([width, height]: Area, fit: DrawnBox['fit']): DrawnBox | null {
  if (!(width + height > 0)) return null;
  const [x, y] = [Math.ceil(width * density()), Math.ceil(height * density())];
  return { width: x, height: y, fit: x && y ? fit : 'cover' };
}

/** By transforms and `zoom`. Shrinking does not count, since it is often the start of an animation. */
export function enlargement(element: Element): number {
  if (!(element instanceof HTMLElement)) return 1;
  const own = unshadowed(element);
  const { width, height } = own.getBoundingClientRect();
  const factor = Math.sqrt((width * height) / (own.offsetWidth * own.offsetHeight));
  // The offset sizes are rounded, and the rectangle is not.
  return Number.isFinite(factor) && factor > 1.02 ? factor : 1;
}

const pixelsIn = (length: string): number => (length.endsWith('px') ? Number.parseFloat(length) : 0);

/** The size that a style fixes. A percentage or `auto` gives 0, since only layout could tell it. */
export const styledArea = ({ width, height }: CSSStyleDeclaration): Area => [pixelsIn(width), pixelsIn(height)];

/** So that what a step has hidden is still known by the size that it had. */
const lastDrawn = new WeakMap<Element, Area>();

/** The element's size as it is drawn, or `null` if it is hidden and has not been seen. */
export function drawnArea(element: Element): Area | null {
  const own = unshadowed(element);
  const { width, height } = own.getBoundingClientRect();
  const laidOut: Area =
    element instanceof HTMLImageElement && element.naturalWidth > 0
      ? [element.width, element.height]
      : own instanceof HTMLElement
        ? [own.offsetWidth, own.offsetHeight]
        : [width, height];
  if (own.getClientRects().length > 0 && laidOut[0] > 0 && laidOut[1] > 0) {
    const factor = enlargement(element);
    lastDrawn.set(element, [laidOut[0] * factor, laidOut[1] * factor]);
  }
  return lastDrawn.get(element) ?? null;
}
