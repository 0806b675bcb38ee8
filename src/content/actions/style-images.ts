// The images that styles draw: backgrounds, masks, borders, markers and `content`.
import type { DrawnBox } from '../../core/report/image-geometry';
import { type Area, boxOf, drawnArea, enlargement, styledArea } from './drawn-box';
import { urlsIn } from './style-rules';

/** Each property that draws layers of images, with the one that scales them. */
const SCALED = [
  ['background-image', 'background-size'],
  ['mask-image', 'mask-size'],
] as const;
/** These go by the image's own pixels, so that a smaller file would change the page. */
const UNSCALED = [
  'border-image-source',
  '-webkit-mask-box-image-source',
  'list-style-image',
  'shape-outside',
  'cursor',
];

/** The commas between layers, and not those inside a function or a string. */
function layersOf(list: string): string[] {
  const layers = [''];
  let depth = 0;
  for (const [token] of list.matchAll(/"(?:[^"\\]+|\\.)*"|[(),]|[^"(),]+/g)) {
    depth += Number(token === '(') - Number(token === ')');
    if (token === ',' && depth === 0) layers.push('');
    else layers[layers.length - 1] += token;
  }
  return layers.map((layer) => layer.trim());
}

/** `null` where the image is drawn at its own size, as a sprite or a tile is, or at a size that cannot be told. */
function layerBox(size: string, area: Area | null, factor: number): DrawnBox | null {
  if (size === 'cover' || size === 'contain') return area && boxOf(area, size);
  const lengthOf = (text: string, whole = Number.NaN): number =>
    text === 'auto' ? 0 : Number.parseFloat(text) * (text.endsWith('%') ? whole / 100 : factor);
  const [width = 'auto', height = 'auto'] = size.split(' ');
  return boxOf([lengthOf(width, area?.[0]), lengthOf(height, area?.[1])], 'cover');
}

function areaOf(element: Element, pseudo: string | null, style: CSSStyleDeclaration): Area | null {
  // The background of these two can be that of the whole page.
  const isPage = !pseudo && (element === document.body || element === document.documentElement);
  const factor = pseudo ? enlargement(element) : 1;
  const [width, height] = styledArea(style);
  const styled: Area | null = width && height ? [width * factor, height * factor] : null;
  const area = (pseudo ? null : drawnArea(isPage ? document.documentElement : element)) ?? styled;
  if (!isPage && !style.backgroundAttachment.includes('fixed')) return area;
  return [Math.max(area?.[0] ?? 0, innerWidth), Math.max(area?.[1] ?? 0, innerHeight)];
}

function* stylesOf(element: Element): Generator<[pseudo: string | null, CSSStyleDeclaration]> {
  const own = getComputedStyle(element);
  yield [null, own];
  for (const pseudo of ['::before', '::after']) {
    const style = getComputedStyle(element, pseudo);
    if (style.content !== 'none') yield [pseudo, style];
  }
  if (own.display.includes('list-item')) yield ['::marker', getComputedStyle(element, '::marker')];
  if (element instanceof HTMLDialogElement) yield ['::backdrop', getComputedStyle(element, '::backdrop')];
}

/** The images in an element's styles, hidden or not. Their own size is not read, since that could download them again. */
export function* styleImages(element: Element): Generator<[url: string, box: DrawnBox | null]> {
  for (const [pseudo, style] of stylesOf(element)) {
    for (const [property, sizing] of SCALED) {
      const value = style.getPropertyValue(property);
      if (!value.includes('url("http')) continue;
      const sizes = layersOf(style.getPropertyValue(sizing));
      const area = areaOf(element, pseudo, style);
      for (const [i, layer] of layersOf(value).entries()) {
        const box = layerBox(sizes[i % sizes.length] ?? 'auto', area, enlargement(element));
        for (const url of urlsIn(layer)) yield [url, box];
      }
    }
    for (const url of urlsIn(style.content)) {
      // An element's `content` fills it, and a pseudo-element's is drawn at its own size.
      const area = pseudo || style.objectFit === 'none' ? null : areaOf(element, null, style);
      yield [url, area && boxOf(area, 'cover')];
    }
    for (const property of UNSCALED) for (const url of urlsIn(style.getPropertyValue(property))) yield [url, null];
  }
}
