// Every use that a frame makes of an image file, drawn or hidden.
import type { DrawnBox } from '../../core/report/image-geometry';
import { unshadowed } from '../../core/values/unshadowed';
import { boxOf, density, drawnArea, styledArea } from './drawn-box';
import { allElements } from './elements';
import { styleImages } from './style-images';

export interface PageImageUse {
  url: string;
  /** `named` is an attribute that may show the file later or elsewhere, such as a lightbox's link. It fetches nothing. */
  kind: 'img' | 'element' | 'style' | 'named';
  element: Element;
  /** `null` where the file is drawn at its own size, or at one that cannot be told. */
  box: DrawnBox | null;
}

const NAMING_ATTRIBUTE = /^(href|content|src|srcset|data-.+)$/;
/** What galleries call the file that they enlarge. */
const ENLARGING_ATTRIBUTE = /^href$|zoom|large|full|lightbox/;
const MAX_ATTRIBUTE_LENGTH = 4000;

const resolved = (url: string | null): string => (url && URL.parse(url, document.baseURI)?.href) || '';

/** The file that an element draws as its own content. */
function fileOf(element: Element): string {
  if (element instanceof HTMLImageElement) return element.currentSrc || element.src;
  if (element instanceof HTMLVideoElement) return element.poster;
  if (element instanceof HTMLInputElement) return element.type === 'image' ? element.src : '';
  if (element instanceof HTMLEmbedElement) return element.src;
  if (element instanceof HTMLObjectElement) return element.data;
  return element instanceof SVGImageElement || element instanceof SVGFEImageElement
    ? resolved(element.href.baseVal)
    : '';
}

function contentBox(element: Element): DrawnBox | null {
  const style = getComputedStyle(element);
  if (style.objectFit === 'none') return null;
  const isContained = ['contain', 'scale-down'].includes(style.objectFit);
  const drawn = drawnArea(element);
  if (drawn) return boxOf(drawn, isContained ? 'contain' : 'cover');
  // The units of an SVG pattern, mask or symbol are those of whatever uses it.
  if (element instanceof SVGElement) return null;
  const sides = [style.width, style.height];
  const isFixed = sides.every((side) => side === 'auto' || (side.endsWith('px') && Number.parseFloat(side) > 1));
  return isFixed ? boxOf(styledArea(style), isContained ? 'contain' : 'cover') : null;
}

function* namedIn(element: Element): Generator<[attribute: string, url: string, isForDenserScreen: boolean]> {
  const own = unshadowed(element);
  if (element instanceof SVGImageElement || own.matches('link[rel~=preload], link[rel~=prefetch]')) return;
  for (const name of own.getAttributeNames()) {
    const value = NAMING_ATTRIBUTE.test(name) && own.getAttribute(name);
    if (!value || value.length > MAX_ATTRIBUTE_LENGTH) continue;
    const urls = name.endsWith('srcset') ? value.split(/\s+(?:[\d.]+[wx]\s*,?)?/) : [value];
    for (const url of urls) {
      const [, ratio] = /^\s+([\d.]+)x/.exec(value.slice(value.lastIndexOf(url) + url.length)) ?? [];
      yield [name, resolved(url.replace(/,$/, '')), value.includes(',') && Number(ratio) > density()];
    }
  }
}

/** The elements of templates, which a script may show at any size. */
const inTemplates = (elements: Element[]): Element[] =>
  elements.flatMap((element) => (element instanceof HTMLTemplateElement ? allElements(element.content) : []));

export function imageUses(): PageImageUse[] {
  const elements = allElements();
  const uses: PageImageUse[] = [];
  for (const element of elements) {
    const url = fileOf(element);
    const kind = element instanceof HTMLImageElement ? 'img' : 'element';
    if (url) uses.push({ url, kind, element, box: contentBox(element) });
    for (const [url, box] of styleImages(element)) uses.push({ url, kind: 'style', element, box });
  }
  const users = Map.groupBy(uses, ({ url }) => url);
  for (const element of users.size > 0 ? [...elements, ...inTemplates(elements)] : []) {
    const around = unshadowed(element instanceof HTMLSourceElement ? (element.parentElement ?? element) : element);
    for (const [attribute, url, isForDenserScreen] of namedIn(element)) {
      const drawn = users.get(url);
      if (!drawn) continue;
      // A lazy loader leaves the address on the element that it has filled.
      // Chrome draws a denser candidate than it needs when that is in its cache, and the file is then not too large.
      const isItsSource =
        !isForDenserScreen &&
        !ENLARGING_ATTRIBUTE.test(attribute) &&
        (fileOf(element) === url || drawn.some((use) => around.contains(use.element)));
      if (!isItsSource) uses.push({ url, kind: 'named', element, box: null });
    }
  }
  return uses;
}
