/** Points a font's `@font-face` rules and preloads at the files that were made of it. */
import { tokenize, tokenTypes } from 'css-tree/tokenizer';
import { attributeOf, setAttribute } from '../site/attributes';
import type { Declaration } from '../site/css';
import type { Edit, TextEdit } from '../site/edits';
import { type SiteFile, writtenBeside } from '../site/file';
import { integrityOf } from '../site/hashes';
import { type AttributeReference, cssUrl, type Reference, type StyleReference } from '../site/references';
import type { Subset } from './make';
import { ALL_CODE_POINTS, formatRanges, parseRanges, type Range, within } from './ranges';

/** Holds in Chromium alone, which asks the next font for a word that gave the missing glyph. Others go by letters. */
const IN_CHROMIUM =
  '@supports (-webkit-app-region:drag) and (not (-moz-appearance:none)) and (not (font:-apple-system-body))';

export interface NewFonts {
  subset?: (Subset & { url: string }) | undefined;
  wholeUrl?: string | undefined;
}

/** Of several with one name, the last counts. */
const descriptorOf = ({ rule }: StyleReference, name: string): Declaration | undefined =>
  rule.declarations.findLast(({ property }) => property === name);

export const isFaceSource = (reference: Reference): reference is StyleReference =>
  reference.kind === 'style' &&
  reference.rule.prelude.toLowerCase() === '@font-face' &&
  descriptorOf(reference, 'src') === reference.declaration;

export const isPreload = (reference: Reference): reference is AttributeReference =>
  reference.kind === 'attribute' &&
  reference.element.name === 'link' &&
  /\bpre(load|fetch)\b/i.test(attributeOf(reference.element, 'rel') ?? '');

function valueIn(reference: StyleReference, name: string): string | undefined {
  const value = descriptorOf(reference, name)?.value;
  return value && reference.styles.css.slice(value.start, value.end);
}

export const familyOf = (reference: StyleReference): string =>
  (valueIn(reference, 'font-family') ?? '').replace(/^["']|["']$/g, '');

/** The `local()` sources that the browser tries before this file. */
function localsBefore({ styles: { css }, declaration, url }: StyleReference): string[] {
  const before = css.slice(declaration.value.start, url.start);
  const locals: string[] = [];
  let from: number | undefined;
  tokenize(before, (type, start, end) => {
    if (type === tokenTypes.Function) from = before.slice(start, end).toLowerCase() === 'local(' ? start : undefined;
    if (type === tokenTypes.RightParenthesis && from !== undefined) locals.push(before.slice(from, end));
  });
  return locals;
}

/** The rule stays as the whole font's. A copy after it, which is therefore asked first, has the subset. */
export function faceEdits(reference: StyleReference, { subset, wholeUrl }: NewFonts): Edit[] {
  const { styles, rule, declaration, url, written } = reference;
  const sourceOf = (address: string): string => `${cssUrl(writtenBeside(written, address))} format("woff2")`;
  const edits: TextEdit[] = wholeUrl ? [{ start: url.start, end: url.start, text: `${sourceOf(wholeUrl)},` }] : [];
  const declared = descriptorOf(reference, 'unicode-range');
  const bounds = declared ? parseRanges(valueIn(reference, 'unicode-range') ?? '') : ALL_CODE_POINTS;
  const [ranges = [], wholeRanges = []] =
    subset && bounds ? [subset.ranges, subset.wholeRanges].map((each) => within(each, bounds)) : [];
  if (!subset || ranges.length === 0 || wholeRanges.length === 0) return edits.map(styles.edit);

  const rangeEdit = (to: Range[]): TextEdit =>
    declared
      ? { ...declared.value, text: formatRanges(to) }
      : { start: declaration.start, end: declaration.start, text: `unicode-range:${formatRanges(to)};` };
  const descriptors = [
    ...rule.declarations.flatMap(({ property, start, end }) =>
      property === 'src' || property === 'unicode-range' ? [] : styles.css.slice(start, end),
    ),
    `src:${[...localsBefore(reference), sourceOf(subset.url)].join(',')}`,
    `unicode-range:${formatRanges(ranges)}`,
  ];
  const copy = `@font-face{${descriptors.join(';')}}`;
  // A rule that the file's end closes has no brace of its own.
  const brace = styles.css[rule.end - 1] === '}' ? '' : '}';
  const text = brace + (subset.blanksNames ? `${IN_CHROMIUM}{${copy}}` : copy);
  return [...edits, rangeEdit(wholeRanges), { start: rule.end, end: rule.end, text }].map(styles.edit);
}

export async function preloadEdits(reference: AttributeReference, first: SiteFile): Promise<Edit[]> {
  const { element, holder, written } = reference;
  const changed = { type: 'font/woff2', integrity: await integrityOf(first.bytes, '384') };
  return [
    reference.rename(writtenBeside(written, first.url)),
    ...Object.entries(changed).flatMap(([name, value]) =>
      element.attributes.has(name) ? { ...setAttribute(element, name, value), url: holder.url } : [],
    ),
  ];
}
