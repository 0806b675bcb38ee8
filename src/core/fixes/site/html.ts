/** Reads a page as far as editing it needs: its elements, and where their attributes are written. */
import { parse, type DefaultTreeAdapterTypes as Tree } from 'parse5';
import type { Span } from './edits';

export interface Attribute {
  /** With its character references resolved. */
  value: string;
  /** The value as it is written, inside its quotes. */
  span: Span;
  quote: '"' | "'" | '';
}

export interface Element {
  name: string;
  attributes: Map<string, Attribute>;
  parent: Element | null;
  /** The start tag. */
  tag: Span;
  /** Where another attribute can go. */
  attributesEnd: number;
  /** What a `<script>` or `<style>` of HTML holds. */
  content?: Span;
}

function attributesOf({ attrs, sourceCodeLocation }: Tree.Element, html: string): Map<string, Attribute> {
  const found = new Map<string, Attribute>();
  for (const { name: local, prefix, value } of attrs) {
    const name = prefix ? `${prefix}:${local}` : local;
    const { startOffset, endOffset } = sourceCodeLocation?.attrs?.[name.toLowerCase()] ?? {};
    if (startOffset === undefined || endOffset === undefined) continue;
    const lead = /^[^=]+=\s*(["']?)/.exec(html.slice(startOffset, endOffset));
    const quote = (lead?.[1] ?? '') as Attribute['quote'];
    const span = { start: lead ? startOffset + lead[0].length : endOffset, end: endOffset - quote.length };
    found.set(name, { value, span, quote });
  }
  return found;
}

/** Those of a template are included, and those that `<noscript>` holds are not. */
export function elementsOf(html: string, isWanted: (element: Element) => boolean): Element[] {
  const elements: Element[] = [];
  const seen = new Set<number>();
  const left: [Tree.ParentNode, Element | null][] = [[parse(html, { sourceCodeLocationInfo: true }), null]];
  for (let next = left.pop(); next; next = left.pop()) {
    let [node, parent] = next;
    const location = 'tagName' in node ? node.sourceCodeLocation : null;
    if ('tagName' in node && location?.startTag) {
      const tag = { start: location.startTag.startOffset, end: location.startTag.endOffset };
      const ends = Object.values(location.attrs ?? {}).map(({ endOffset }) => endOffset);
      const attributesEnd = Math.max(tag.start + 1 + node.tagName.length, ...ends);
      parent = { name: node.tagName, attributes: attributesOf(node, html), parent, tag, attributesEnd };
      if (/^(script|style)$/.test(node.tagName) && node.namespaceURI.endsWith('xhtml')) {
        parent.content = { start: tag.end, end: location.endTag?.startOffset ?? html.length };
      }
      // The parser repeats an element that was closed in the wrong place.
      if (!seen.has(tag.start) && isWanted(parent)) elements.push(parent);
      seen.add(tag.start);
    }
    const { childNodes } = 'content' in node ? node.content : node;
    for (const child of childNodes.toReversed()) if ('childNodes' in child) left.push([child, parent]);
  }
  return elements;
}
