import { column } from '../../core/scripts/table';
import { formatCount } from '../../core/units';
import { unshadowed } from '../../core/values/unshadowed';
import { type Action, navigationTiming, resourceTimings } from './action';
import { lineageOf, loadedImages, nameElement } from './elements';

/** How far under the first screen an element starts, wherever the page is scrolled to now. */
function depthBelowFold(element: Element): number {
  let scrolled = scrollY;
  for (const node of lineageOf(element)) {
    if (node === document.scrollingElement) break;
    if (getComputedStyle(node).position === 'fixed') return element.getBoundingClientRect().top - innerHeight;
    scrolled += unshadowed(node).scrollTop;
  }
  return element.getBoundingClientRect().top + scrolled - innerHeight;
}

export function findEagerImages(): { url: string; element: string; pixelsBelowFold: number }[] {
  const loadedAt = navigationTiming()?.loadEventEnd || Number.POSITIVE_INFINITY;
  // What a script fetched after the load event was lazy in its own way.
  const late = new Set(resourceTimings().flatMap(({ name, startTime }) => (startTime > loadedAt ? name : [])));
  const shown = loadedImages().filter((image) => image.getClientRects().length && image.naturalWidth > 1);
  return [...Map.groupBy(shown, ({ currentSrc }) => currentSrc)].flatMap(([url, uses]) => {
    const eager = uses.find(({ loading }) => loading !== 'lazy');
    const depth = Math.min(...uses.map(depthBelowFold));
    if (!eager || late.has(url) || !/^https?:/.test(url) || depth < 0) return [];
    return { url, element: nameElement(eager), pixelsBelowFold: Math.round(depth) };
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
