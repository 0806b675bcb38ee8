import { type FontUse, fontUseOf, ICON_NAME } from '../../core/report/font-use';
import { unshadowed } from '../../core/values/unshadowed';
import { allElements, shadowOf } from './elements';

const TEXT_FIELDS = 'input:not([type=hidden]), textarea, select, [contenteditable]';
const NOT_TEXT = 'script, style, title, noscript';
/** Where a first letter or line is styled although the text is in a child. */
const PARAGRAPHS = 'p, h1, h2, h3, blockquote, article';
/** A quoted name can hold a comma. */
const FAMILIES = /"[^"]*"|[^\s,][^,]*/g;
const STRINGS = /"((?:[^"\\]|\\.)*)"/gs;
/** Longer text is prose, and holds no names of icons. */
const MAX_NAMES_LENGTH = 100;

type Ruler = OffscreenCanvasRenderingContext2D | null;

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

/** Of a computed `content`: its strings, or `null` where it has only counters, quotes or pictures. */
function generatedText(content: string): string | null {
  const strings = Array.from(content.replace(/url\(".*?"\)| \/ ".*/gs, '').matchAll(STRINGS), ([, text = '']) => text);
  return strings.join('').replace(/\\(?:[\da-f]+ ?|(.))/gs, '$1') || null;
}

/** Text that an element has or could have, with the style that it would be set in. `null` is any text. */
function* textsOf(element: Element): Generator<[text: string | null, CSSStyleDeclaration]> {
  const own = unshadowed(element);
  if (own.matches(NOT_TEXT)) return;
  const style = getComputedStyle(element);
  const inPseudo = (pseudo: string): CSSStyleDeclaration => getComputedStyle(element, pseudo);
  const nodes = [...own.childNodes, ...(shadowOf(element)?.childNodes ?? [])];
  const slotted = element instanceof HTMLSlotElement ? element.assignedNodes() : [];
  const text = [...nodes, ...slotted]
    .map((node) => (node instanceof Text ? node.data.trim() : ''))
    .join(' ')
    .trim();
  if (text) yield [text, style];
  if (own.matches(TEXT_FIELDS)) yield [null, style];
  if (own.matches('[placeholder]')) yield [own.getAttribute('placeholder'), inPseudo('::placeholder')];
  if (own.matches('input[type=file]')) yield [null, inPseudo('::file-selector-button')];
  if (style.display.includes('list-item')) yield [null, inPseudo('::marker')];
  if (text || (own.childElementCount > 0 && style.display === 'block' && own.matches(PARAGRAPHS)))
    for (const pseudo of ['::first-letter', '::first-line']) yield [text || null, inPseudo(pseudo)];
  for (const generated of ['::before', '::after'].map(inPseudo))
    if (!['none', 'normal', '""'].includes(generated.content)) yield [generatedText(generated.content), generated];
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

/** Whether the font draws a word as one icon. It asks only where that loads no font which the page has not. */
function isLigature(word: string, element: Element, style: CSSStyleDeclaration, ruler: Ruler): boolean {
  const font = `${style.fontStyle} ${style.fontWeight} 100px ${style.fontFamily}`;
  if (!ruler || !(unshadowed(element).checkVisibility() || document.fonts.check(font, word))) return false;
  if (ruler.font !== font) ruler.font = font;
  const widthOf = (text: string): number => ruler.measureText(text).width;
  const width = widthOf(word);
  return width <= 150 && width < 0.6 * [...word].reduce((sum, letter) => sum + widthOf(letter), 0);
}

/** What is set in one face. */
export class FaceUse {
  readonly #characters = new Set<string>();
  /** Whether each word is a ligature. */
  readonly #words = new Map<string, boolean>();

  /** The first element whose text asks for the face. */
  constructor(readonly element: Element) {}

  add(text: string, isIcon: (word: string) => boolean): void {
    for (const word of text.length > MAX_NAMES_LENGTH ? [text] : text.split(/\s+/)) {
      if (ICON_NAME.test(word) && !this.#words.has(word)) this.#words.set(word, isIcon(word));
      if (!this.#words.get(word)) for (const character of word) this.#characters.add(character);
    }
  }

  get drawn(): FontUse {
    const ligatures = [...this.#words].flatMap(([word, isIcon]) => (isIcon ? word : []));
    return fontUseOf(this.#characters, ligatures);
  }
}

/** The faces that text asks for, or would once it is shown or typed. */
export function fontUsers(): Map<FontFace, FaceUse> {
  const families = Map.groupBy(document.fonts, ({ family }) => plainFamily(family).toLowerCase());
  const matched = new Map<string, FontFace[]>();
  function facesFor(style: CSSStyleDeclaration): FontFace[] {
    const key = `${style.fontStyle} ${style.fontWeight} ${style.fontFamily}`;
    const faces =
      matched.get(key) ??
      (style.fontFamily.match(FAMILIES) ?? []).flatMap((family) => {
        const all = families.get(plainFamily(family).toLowerCase()) ?? [];
        const nearest = Math.min(...all.map((face) => distance(face, style)));
        return all.filter((face) => distance(face, style) === nearest);
      });
    matched.set(key, faces);
    return faces;
  }

  const users = new Map<FontFace, FaceUse>();
  const ruler = families.size ? new OffscreenCanvas(1, 1).getContext('2d') : null;
  for (const element of families.size ? allElements() : []) {
    for (const [text, style] of textsOf(element)) {
      for (const face of facesFor(style)) {
        const isLoaded = face.status === 'loaded';
        if (!users.has(face) && (isLoaded || covers(face, text))) users.set(face, new FaceUse(element));
        if (isLoaded && text) users.get(face)?.add(text, (word) => isLigature(word, element, style, ruler));
      }
    }
  }
  return users;
}
