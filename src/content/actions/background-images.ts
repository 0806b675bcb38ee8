import type { Background } from '../../core/gatherers/readings';
import type { DrawnBox } from '../../core/report/image-geometry';
import { unshadowed } from '../../core/values/unshadowed';
import { allElements } from './elements';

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
function boxOf(size: string, [areaWidth, areaHeight]: [number, number]): DrawnBox | null {
  const inDevicePixels = (width: number, height: number, fit: DrawnBox['fit']): DrawnBox | null =>
    width + height > 0
      ? { width: Math.ceil(width * devicePixelRatio), height: Math.ceil(height * devicePixelRatio), fit }
      : null;
  if (size === 'cover' || size === 'contain') return inDevicePixels(areaWidth, areaHeight, size);
  const lengthOf = (text: string, whole: number): number =>
    text === 'auto' ? 0 : Number.parseFloat(text) * (text.endsWith('%') ? whole / 100 : 1);
  const [width = 'auto', height = 'auto'] = size.split(' ');
  return inDevicePixels(lengthOf(width, areaWidth), lengthOf(height, areaHeight), 'cover');
}

function areaOf(element: Element, pseudo: string | null, style: CSSStyleDeclaration): [number, number] {
  // The background of these two can be that of the whole page.
  const isPage = !pseudo && (element === document.body || element === document.documentElement);
  const { width, height } = unshadowed(isPage ? document.documentElement : element).getBoundingClientRect();
  const own = pseudo ? [Number.parseFloat(style.width), Number.parseFloat(style.height)] : [];
  const area: [number, number] = [own[0] || width, own[1] || height];
  if (!isPage && !style.backgroundAttachment.includes('fixed')) return area;
  return [Math.max(area[0], innerWidth), Math.max(area[1], innerHeight)];
}

/** Each use of an image as a CSS background. Its own size is not read here, since that could download it again. */
export function backgroundImages(): Background[] {
  const found: Background[] = [];
  for (const element of allElements()) {
    if (!unshadowed(element).checkVisibility()) continue;
    for (const pseudo of [null, '::before', '::after']) {
      const style = getComputedStyle(element, pseudo);
      if ((pseudo && style.content === 'none') || !style.backgroundImage.includes('url("http')) continue;
      const sizes = layersOf(style.backgroundSize);
      for (const [i, layer] of layersOf(style.backgroundImage).entries()) {
        const box = boxOf(sizes[i % sizes.length] ?? 'auto', areaOf(element, pseudo, style));
        for (const [, url = ''] of layer.matchAll(/url\("(http[^"]*)"\)/g)) found.push({ url, box });
      }
    }
  }
  return found;
}
