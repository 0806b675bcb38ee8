import { unshadowed } from '../../core/values/unshadowed';
import { allElements } from './elements';

const TEXT_FIELDS = 'input, textarea, select';
/** A quoted name can hold a comma. */
const FAMILIES = /"[^"]*"|[^\s,][^,]*/g;

export const plainFamily = (family: string): string => family.trim().replace(/^["']|["']$/g, '');

export function weightRange(weight: string): [number, number] {
  const [low = 400, high = low] = weight.split(' ').map((word) => (word === 'bold' ? 700 : Number(word) || 400));
  return [low, high];
}

/** Ranks a face as CSS font matching does: by slant first, then by weight, looking lighter up to 500 and bolder above. */
function distance(face: FontFace, { fontStyle, fontWeight }: CSSStyleDeclaration): number {
  const wanted = Number(fontWeight);
  const [low, high] = weightRange(face.weight);
  const gap = Math.max(low - wanted, wanted - high, 0);
  const preferred = wanted > 500 ? high >= wanted : low <= wanted;
  const nearRegular = wanted >= 400 && low >= wanted && low <= 500;
  const slant = (face.style === 'normal') === (fontStyle === 'normal') ? 0 : 10_000;
  return slant + (gap === 0 ? 0 : nearRegular ? gap / 1000 : preferred ? gap : 1000 + gap);
}

function* textStyles(element: Element): Generator<CSSStyleDeclaration> {
  const own = unshadowed(element);
  if (!own.checkVisibility() && getComputedStyle(element).display !== 'contents') return;
  const hasText = [...own.childNodes].some((node) => node instanceof Text && node.data.trim());
  if (hasText || own.matches(TEXT_FIELDS)) yield getComputedStyle(element);
  for (const pseudo of ['::before', '::after']) {
    const style = getComputedStyle(element, pseudo);
    if (!['none', 'normal', '""'].includes(style.content)) yield style;
  }
}

/** For each face that rendered text asks for, the first element with such text. */
export function fontUsers(): Map<FontFace, Element> {
  const families = Map.groupBy(document.fonts, ({ family }) => plainFamily(family).toLowerCase());
  const users = new Map<FontFace, Element>();
  for (const element of families.size ? allElements() : []) {
    for (const style of textStyles(element)) {
      for (const family of style.fontFamily.match(FAMILIES) ?? []) {
        const faces = families.get(plainFamily(family).toLowerCase()) ?? [];
        const nearest = Math.min(...faces.map((face) => distance(face, style)));
        for (const face of faces) if (!users.has(face) && distance(face, style) === nearest) users.set(face, element);
      }
    }
  }
  return users;
}
