import { unshadowed } from '../../core/values/unshadowed';
import { allElements, shadowOf } from './elements';

const TEXT_FIELDS = 'input:not([type=hidden]), textarea, select, [contenteditable]';
const NOT_TEXT = 'script, style, title, noscript';
/** Where a first letter or line is styled although the text is in a child. */
const PARAGRAPHS = 'p, h1, h2, h3, blockquote, article';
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

/** Text that an element has or could have, with the style that it would be set in. `null` is any text. */
function* textsOf(element: Element): Generator<[text: string | null, CSSStyleDeclaration]> {
  const own = unshadowed(element);
  if (own.matches(NOT_TEXT)) return;
  const style = getComputedStyle(element);
  const inPseudo = (pseudo: string): CSSStyleDeclaration => getComputedStyle(element, pseudo);
  const nodes = [...own.childNodes, ...(shadowOf(element)?.childNodes ?? [])];
  const slotted = element instanceof HTMLSlotElement ? element.assignedNodes() : [];
  const text = [...nodes, ...slotted].map((node) => (node instanceof Text ? node.data.trim() : '')).join('');
  if (text) yield [text, style];
  if (own.matches(TEXT_FIELDS)) yield [null, style];
  if (own.matches('[placeholder]')) yield [own.getAttribute('placeholder'), inPseudo('::placeholder')];
  if (own.matches('input[type=file]')) yield [null, inPseudo('::file-selector-button')];
  if (style.display.includes('list-item')) yield [null, inPseudo('::marker')];
  if (text || (own.childElementCount > 0 && style.display === 'block' && own.matches(PARAGRAPHS)))
    for (const pseudo of ['::first-letter', '::first-line']) yield [text || null, inPseudo(pseudo)];
  for (const generated of ['::before', '::after'].map(inPseudo))
    if (!['none', 'normal', '""'].includes(generated.content)) yield [generated.content, generated];
}

/** Whether a face's `unicode-range` holds any of the characters. */
function covers({ unicodeRange }: FontFace, text: string | null): boolean {
  if (text === null) return true;
  const ranges = unicodeRange.split(',').map((range) =>
    range
      .trim()
      .slice(2)
      .split('-')
      .map((hex) => Number.parseInt(hex, 16)),
  );
  return [...new Set(text)].some((character) => {
    const code = character.codePointAt(0) ?? 0;
    return ranges.some(([low = 0, high = low]) => code >= low && code <= high);
  });
}

/** For each face that text asks for, or would once it is shown or typed, the first element with such text. */
export function fontUsers(): Map<FontFace, Element> {
  const families = Map.groupBy(document.fonts, ({ family }) => plainFamily(family).toLowerCase());
  const users = new Map<FontFace, Element>();
  for (const element of families.size ? allElements() : []) {
    if (users.size === document.fonts.size) break;
    for (const [text, style] of textsOf(element)) {
      for (const family of style.fontFamily.match(FAMILIES) ?? []) {
        const faces = families.get(plainFamily(family).toLowerCase()) ?? [];
        const nearest = Math.min(...faces.map((face) => distance(face, style)));
        for (const face of faces) {
          if (users.has(face) || distance(face, style) !== nearest) continue;
          if (face.status === 'loaded' || covers(face, text)) users.set(face, element);
        }
      }
    }
  }
  return users;
}
