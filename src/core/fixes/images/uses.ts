/** What the reports say of how an image was drawn. */
import type { DrawnAs, ImageSizing } from '../../report/drawn-as';
import { type DrawnBox, MIN_DENSITY, neededFor } from '../../report/image-geometry';
import { setAttribute } from '../site/attributes';
import type { Edit } from '../site/edits';
import type { SiteFile } from '../site/file';
import type { AttributeReference } from '../site/references';
import type { Load, Site } from '../site/site';
import type { Size } from '../tools';
import { byScreen, type Drawn } from './widths';

/** The loads of an image by the pages that also loaded `holder`, a page or a style sheet. */
export function loadsWith(site: Site, image: SiteFile, holder: SiteFile): Load[] {
  const reports = new Set(site.loadsOf(holder).map(({ report }) => report));
  return site.loadsOf(image).filter(({ report }) => reports.has(report));
}

/** `null` unless it was drawn so, and always at a size that is known. */
export function drawnIn(loads: readonly Load[], image: Size, as: keyof DrawnAs): Drawn[] | null {
  const drawn: Drawn[] = [];
  for (const { report, row } of loads) {
    const boxes: DrawnBox[] | null | undefined = row.drawnAs?.[as]?.boxes;
    if (boxes === undefined) continue;
    const { width: viewport, pixelRatio } = report.conditions ?? {};
    // Inside a frame, `sizes` and media queries go by the frame's width.
    if (!boxes || !viewport || !pixelRatio || row.context === 'frame') return null;
    const [needed] = neededFor([image.width, image.height], boxes);
    drawn.push({ viewport, pixelRatio, width: needed / Math.max(MIN_DENSITY, pixelRatio) });
  }
  return drawn.length > 0 ? byScreen(drawn) : null;
}

export const sizingsIn = (loads: readonly Load[]): Set<ImageSizing> =>
  new Set(loads.flatMap(({ row }) => row.drawnAs?.img?.sizings ?? []));

/**
 * The edits after which an `<img>` takes its width from something other than its file, or `null` if there are none.
 * Where the file decides, its width is written down. That would stretch an element whose styles give only a height.
 */
export function widthEdits(
  { holder, element }: AttributeReference,
  sizings: ReadonlySet<ImageSizing>,
  image: Size,
): Edit[] | null {
  if (sizings.size === 0 || sizings.has('layout') || sizings.has('max-height')) return null;
  if (!sizings.has('file')) return [];
  if (sizings.has('surroundings') || element.attributes.has('width') || element.attributes.has('height')) return null;
  return [{ url: holder.url, ...setAttribute(element, 'width', String(image.width)) }];
}
