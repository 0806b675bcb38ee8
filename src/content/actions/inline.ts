import { MIN_INLINE_BYTES } from '../../core/fixes/methods';
import type { PageUse } from '../../core/gatherers/readings';
import { column } from '../../core/scripts/table';
import { formatBytes } from '../../core/units';
import { unshadowed } from '../../core/values/unshadowed';
import type { Action } from './action';
import { allElements, nameElement } from './elements';
import { styleRules, urlsIn } from './style-rules';

const MAX_ROWS = 200;

interface InlineText {
  type: 'script' | 'style' | 'data-url';
  text: string;
  element?: Element;
  /** The style sheet that holds it, where the document does not. */
  sheet?: string;
}

/** Each byte belongs to one piece: a `data:` URL inside an inline style counts as that style. */
function* pieces(): Generator<InlineText> {
  for (const element of allElements()) {
    const own = unshadowed(element);
    if (own.matches('script:not([src])')) yield { type: 'script', text: element.textContent, element };
    if (own.matches('style')) yield { type: 'style', text: element.textContent, element };
    for (const name of own.getAttributeNames()) {
      const text = own.getAttribute(name) ?? '';
      if (name === 'style') yield { type: 'style', text, element };
      else if (/^\s*data:[^,\s]*,/i.test(text)) yield { type: 'data-url', text, element };
    }
  }
  for (const rule of styleRules().rules) {
    if (!rule.parentStyleSheet?.href) continue;
    for (const text of urlsIn(rule.cssText))
      if (text.startsWith('data:')) yield { type: 'data-url', text, sheet: rule.parentStyleSheet.href };
  }
}

export function heavyInlineData(): PageUse['inlineData'] {
  const heavy = [...pieces()].flatMap(({ type, text, sheet = document.URL }) => {
    if (text.length < MIN_INLINE_BYTES || type === 'script') return [];
    const urls = type === 'style' ? (text.match(/data:[^"')\s]+/g) ?? []) : [text];
    return urls.filter(({ length }) => length >= MIN_INLINE_BYTES).map(({ length }) => ({ sheet, length }));
  });
  return Array.from(
    Map.groupBy(heavy, ({ sheet }) => sheet),
    ([url, found]) => ({
      url,
      count: found.length,
      bytes: found.reduce((sum, { length }) => sum + length, 0),
    }),
  );
}

export const inline: Action = () => {
  const encoder = new TextEncoder();
  const sized = [...pieces()]
    .map((piece) => ({ ...piece, bytes: encoder.encode(piece.text).length }))
    .filter(({ bytes }) => bytes > 0)
    .sort((a, b) => b.bytes - a.bytes);
  const totals = { script: 0, style: 0, 'data-url': 0 };
  for (const { type, bytes } of sized) totals[type] += bytes;
  const [script, style, data] = Object.values(totals).map((bytes) => formatBytes(bytes));
  const listed = sized.length > MAX_ROWS ? ` The largest ${MAX_ROWS} of ${sized.length} are listed.` : '';
  return {
    summary: `${formatBytes(totals.script + totals.style + totals['data-url'])} inline`,
    note: `Scripts ${script}, styles ${style}, data: URLs ${data}, before compression.${listed}`,
    totals,
    columns: [column('start', 'Starts with', 'code'), column('type', 'Type'), column('bytes', 'Size', 'bytes')],
    rows: sized.slice(0, MAX_ROWS).map(({ type, text, element, bytes }) => ({
      start: text.trim().slice(0, 60).replace(/\s+/g, ' '),
      type,
      element: element ? nameElement(element) : null,
      bytes,
    })),
  };
};
