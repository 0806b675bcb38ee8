// What a fix must know of an image's use: whether another file would change the layout, and how much its faults show.
import type { ImageRoom, ImageSizing } from '../../core/report/drawn-as';
import { unshadowed } from '../../core/values/unshadowed';

/** Unlike `getComputedStyle`, this still says `auto` and `100%` after layout. */
const styleOf = (element: Element, property: string): string =>
  String(unshadowed(element).computedStyleMap().get(property) ?? '');

function boxAround(element: Element): Element | null {
  const { assignedSlot, parentNode, parentElement } = unshadowed(element);
  const parent = assignedSlot ?? (parentNode instanceof ShadowRoot ? parentNode.host : parentElement);
  return parent && /^(contents|inline)$/.test(styleOf(parent, 'display')) ? boxAround(parent) : parent;
}

/** How a flex container sets the element's width: by stretching it, from a basis, or by its content. */
function flexing(element: Element): 'stretched' | 'based' | 'content' | null {
  const parent = boxAround(element);
  if (!parent || !styleOf(parent, 'display').includes('flex')) return null;
  if (styleOf(parent, 'flex-direction').startsWith('row')) {
    return /auto|content/.test(styleOf(element, 'flex-basis')) ? 'content' : 'based';
  }
  const own = styleOf(element, 'align-self');
  const isCentred = ['margin-left', 'margin-right'].some((side) => styleOf(element, side) === 'auto');
  return /normal|stretch/.test(own === 'auto' ? styleOf(parent, 'align-items') : own) && !isCentred
    ? 'stretched'
    : 'content';
}

/** Whether a box around the element takes its width from what it holds. */
function isShrinkWrapped(element: Element): boolean {
  for (let box = boxAround(element); box; box = boxAround(box)) {
    const [width, display] = [styleOf(box, 'width'), styleOf(box, 'display')];
    if (/content/.test(width) || display === 'table-cell') return true;
    if (width.endsWith('px')) return false;
    if (width !== 'auto') continue;
    const isLoose =
      /absolute|fixed/.test(styleOf(box, 'position')) && [styleOf(box, 'left'), styleOf(box, 'right')].includes('auto');
    const isFloat = styleOf(box, 'float') !== 'none' && !flexing(box);
    if (isLoose || isFloat || /^inline-|table/.test(display) || flexing(box) === 'content') return true;
    const parent = boxAround(box);
    if (parent && /auto|content/.test(styleOf(parent, 'grid-template-columns').replace(/auto-fi(t|ll)/, '')))
      return true;
  }
  return false;
}

function sizingOf(image: HTMLImageElement): ImageSizing {
  const [width, height, cap] = [styleOf(image, 'width'), styleOf(image, 'height'), styleOf(image, 'max-height')];
  // It is about to be enlarged, or is drawn by its file's own size.
  if (styleOf(image, 'cursor') === 'zoom-in' || /none|scale-down/.test(styleOf(image, 'object-fit'))) return 'layout';
  if (/content/.test(width)) return 'layout';
  if (width !== 'auto') return width.includes('%') && isShrinkWrapped(image) ? 'layout' : 'width';
  if (height.endsWith('px')) return 'surroundings';
  if (height !== 'auto' || !/^(auto|0px)$/.test(styleOf(image, 'min-height'))) return 'layout';
  if (cap !== 'none')
    return cap.endsWith('px') && image.offsetHeight === Math.round(Number.parseFloat(cap)) ? 'max-height' : 'layout';
  if (flexing(image) === 'stretched') return isShrinkWrapped(image) ? 'layout' : 'surroundings';
  return 'file';
}

export function imageSizing(image: HTMLImageElement): { sizing: ImageSizing; room: ImageRoom } {
  const hasRatio = styleOf(image, 'aspect-ratio') !== 'auto';
  const sides = [styleOf(image, 'width') !== 'auto', styleOf(image, 'height').endsWith('px'), hasRatio];
  const room = sides.filter(Boolean).length >= 2 ? 'kept' : hasRatio ? 'varies' : 'none';
  return { sizing: sizingOf(image), room };
}

/** Chrome writes each colour that shows through as `rgba()`, unless it has a colour space of its own. */
const alphasIn = (css: string): number[] =>
  Array.from(css.matchAll(/rgba\([^)]*, ([\d.]+)\)/g), ([, alpha]) => Number(alpha));

function gradientVeil(
  { backgroundImage, backgroundSize, backgroundBlendMode }: CSSStyleDeclaration,
  url: string,
): number {
  const above = backgroundImage.slice(0, Math.max(0, backgroundImage.indexOf(`, url("${url}")`)));
  const coversAll = /^(cover|auto)(,|$)/.test(backgroundSize) && /^(normal(, )?)+$/.test(backgroundBlendMode);
  const alphas = alphasIn(above);
  const isOneGradient = above.match(/(gradient|url)\(/g)?.length === 1 && !above.includes('/');
  return coversAll && isOneGradient && alphas.length > 0 ? Math.min(...alphas) : 0;
}

function pseudoVeil(element: Element, pseudo: string): number {
  const style = getComputedStyle(element, pseudo);
  const { clientWidth, clientHeight } = unshadowed(element);
  const isOver =
    style.content !== 'none' &&
    style.display !== 'none' &&
    style.position === 'absolute' &&
    !style.zIndex.startsWith('-');
  const coversAll =
    [style.top, style.left].every((side) => side === '0px') &&
    Number.parseFloat(style.width) >= clientWidth - 1 &&
    Number.parseFloat(style.height) >= clientHeight - 1;
  const alpha = style.backgroundColor.startsWith('rgb(') ? 1 : (alphasIn(style.backgroundColor)[0] ?? 0);
  return isOver && coversAll && style.mixBlendMode === 'normal' ? alpha * Number(style.opacity) : 0;
}

/** How much of an element's background is hidden everywhere, by a gradient or a pseudo-element that tints it. */
export function veilOver(element: Element, url: string): number {
  const style = getComputedStyle(element);
  if (!style.backgroundImage.includes(url)) return 0;
  return Math.max(gradientVeil(style, url), pseudoVeil(element, '::before'), pseudoVeil(element, '::after'));
}
