import { column } from '../../core/scripts/table';
import { formatCount } from '../../core/units';
import { unshadowed } from '../../core/values/unshadowed';
import { type Action, navigationTiming, resourceTimings } from './action';
import { nameElement } from './elements';
import { imageUses, type PageImageUse } from './image-uses';

/** The element, then what it is drawn inside of, through slots and shadow roots. */
function* boxesAround(element: Element): Generator<Element> {
  for (let node: Element | null = element; node; ) {
    yield node;
    const { assignedSlot, parentNode, parentElement }: Element = unshadowed(node);
    node = assignedSlot ?? (parentNode instanceof ShadowRoot ? parentNode.host : parentElement);
  }
}

/** How far down the page an element starts, wherever the page is scrolled to now. */
function topOf(element: Element): number {
  let [top, scrolled, isStuck] = [unshadowed(element).getBoundingClientRect().top, 0, false];
  for (const node of boxesAround(element)) {
    const { position, display } = getComputedStyle(node);
    if (display === 'contents') continue;
    // A sticky element has moved with the screen, from somewhere in its parent.
    if (isStuck) [top, scrolled] = [unshadowed(node).getBoundingClientRect().top, 0];
    else if (node !== document.scrollingElement && node !== element) scrolled += unshadowed(node).scrollTop;
    if (position === 'fixed') return top + scrolled;
    isStuck = position === 'sticky';
  }
  return top + scrolled + scrollY;
}

/** How far under the first screen an element starts. With a fragment in the address, that screen is at its target. */
function depthBelowFold(element: Element): number {
  const target = document.querySelector(':target');
  return topOf(element) - Math.max(0, target ? topOf(target) : 0) - innerHeight;
}

const isDrawnImage = ({ kind, element }: PageImageUse): boolean =>
  kind === 'img' && element.getClientRects().length > 0 && (element as HTMLImageElement).naturalWidth > 1;

/** `loading="lazy"` puts a file off only if all that fetches it is an `<img>` further down. */
export function findEagerImages(all = imageUses()): { url: string; element: string; pixelsBelowFold: number }[] {
  const loadedAt = navigationTiming()?.loadEventEnd || Number.POSITIVE_INFINITY;
  // What a script fetched after the load event was lazy in its own way.
  const late = new Set(resourceTimings().flatMap(({ name, startTime }) => (startTime > loadedAt ? name : [])));
  const preloads = document.querySelectorAll<HTMLLinkElement>('link[rel~=preload], link[rel~=icon]');
  const preloaded = new Set(Array.from(preloads, ({ href }) => href));
  const fetching = all.filter(({ kind, url }) => kind !== 'named' && url.startsWith('http'));
  return [...Map.groupBy(fetching, ({ url }) => url)].flatMap(([url, uses]) => {
    if (late.has(url) || preloaded.has(url) || !uses.every(isDrawnImage)) return [];
    const eager = uses.find(({ element }) => (element as HTMLImageElement).loading !== 'lazy');
    const depth = uses.reduce((least, { element }) => Math.min(least, depthBelowFold(element)), Infinity);
    return eager && depth >= 0 ? { url, element: nameElement(eager.element), pixelsBelowFold: Math.round(depth) } : [];
  });
}

export const listEagerImages: Action = () => {
  const rows = findEagerImages().map((image) => ({ ...image, bytes: null }));
  return {
    summary: `${rows.length ? formatCount(rows.length, 'eager image') : 'No eager image'} below the fold`,
    ...(rows.length > 0 && { note: 'Add loading="lazy" to fetch them only when they come near.' }),
    columns: [
      column('url', 'Image', 'url'),
      column('pixelsBelowFold', 'Pixels below', 'count'),
      column('bytes', 'Size', 'bytes'),
    ],
    rows,
  };
};
