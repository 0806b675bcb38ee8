/** Edits to the attributes of an element. */
import type { Span, TextEdit } from './edits';
import type { Attribute, Element } from './html';

const ESCAPES: Record<string, string> = { '&': '&amp;', '"': '&quot;', "'": '&#39;', '<': '&lt;' };

/** Text as it must be written inside an attribute with such quotes. */
export const escapedFor = (quote: Attribute['quote'], text: string): string =>
  text.replace(
    quote ? new RegExp(`[&<${quote}]`, 'g') : /[\s&<>"'=`]/g,
    (character) => ESCAPES[character] ?? `&#${character.charCodeAt(0)};`,
  );

export const attributeOf = (element: Element, name: string): string | undefined => element.attributes.get(name)?.value;

/** Each new attribute is an edit of its own, so that two fixes which add the same one add it once. */
export function setAttribute(element: Element, name: string, value: string): TextEdit {
  const { span, quote } = element.attributes.get(name) ?? {};
  const quoted = `"${escapedFor('"', value)}"`;
  if (!span) return { start: element.attributesEnd, end: element.attributesEnd, text: ` ${name}=${quoted}` };
  if (quote) return { ...span, text: escapedFor(quote, value) };
  return { ...span, text: span.start === span.end ? `=${quoted}` : quoted };
}

/**
 * Gives a function that says where a span of an attribute's value is written, which differs after `&quot;` and the
 * like. `null` in the rare case that the two cannot be lined up.
 */
export function placesIn(html: string, { value, span }: Attribute): ((inValue: Span) => Span) | null {
  const written = html.slice(span.start, span.end);
  if (written === value) return ({ start, end }) => ({ start: span.start + start, end: span.start + end });
  const offsets: number[] = [];
  for (const { 0: piece, index } of written.matchAll(/&#?\w+;|\r\n|./gs)) {
    const length = value.startsWith(piece, offsets.length) ? piece.length : 1;
    for (let i = 0; i < length; i++) offsets.push(span.start + index + i);
  }
  if (offsets.length !== value.length) return null;
  return ({ start, end }) => ({ start: offsets[start] ?? span.end, end: offsets[end] ?? span.end });
}

/** The addresses in a `srcset`. One may hold commas, and ends only at a space or at a last comma. */
export function candidatesIn(srcset: string): Span[] {
  return Array.from(srcset.matchAll(/([^\s,]\S*?)(?:,+(?=\s|$)|(?=\s|$)[^,]*)/g), ({ 1: address = '', index }) => ({
    start: index,
    end: index + address.length,
  }));
}
