/** The places in pages and style sheets that name a file. */
import { attributeOf, candidatesIn, escapedFor, placesIn } from './attributes';
import { type CssUrl, type Declaration, type Rule, rulesWithUrls } from './css';
import type { Edit, Span, TextEdit } from './edits';
import type { SiteFile } from './file';
import { type Element, elementsOf } from './html';

export interface Page {
  file: SiteFile;
  html: string;
  /** What its addresses are relative to. */
  base: string;
  /** Those that can name a file or hold code. */
  elements: Element[];
}

/** A style sheet, or a page's `<style>` element or `style` attribute. */
export interface Styles {
  file: SiteFile;
  kind: 'sheet' | 'element' | 'attribute';
  css: string;
  base: string;
  /** Turns an edit to `css` into one to its file. */
  edit(edit: TextEdit): Edit;
}

interface Named {
  /** The file in which it stands. */
  holder: SiteFile;
  /** The address as it is given there, and what that is relative to. */
  written: string;
  base: string;
  /** Writes another address in its place. */
  rename(written: string): Edit;
}

export interface AttributeReference extends Named {
  kind: 'attribute';
  page: Page;
  element: Element;
  attribute: string;
}

export interface StyleReference extends Named {
  kind: 'style';
  styles: Styles;
  rule: Rule;
  declaration: Declaration;
  url: CssUrl;
}

export type Reference = AttributeReference | StyleReference;

const NAMES_A_FILE = /^(src|href|xlink:href|poster|background|data|data-.+|.*srcset)$/;

/** In single quotes, which need no escape in the usual attribute. */
export const cssUrl = (written: string): string =>
  /^[\w./@:%~+-]+$/.test(written)
    ? `url(${written})`
    : `url('${written.replace(/['\\\n<]/g, (character) => `\\${character.charCodeAt(0).toString(16)} `)}')`;

export function pageOf(file: SiteFile, html: string): Page {
  const elements = elementsOf(
    html,
    ({ name, attributes }) =>
      /^(script|style|meta|img|source)$/.test(name) ||
      [...attributes.keys()].some((each) => each === 'style' || each.startsWith('on') || NAMES_A_FILE.test(each)),
  );
  const [href = ''] = elements.flatMap((each) => (each.name === 'base' && attributeOf(each, 'href')) || []);
  return { file, html, base: URL.canParse(href, file.url) ? new URL(href, file.url).href : file.url, elements };
}

export const sheetOf = (file: SiteFile, css: string): Styles => ({
  file,
  kind: 'sheet',
  css,
  base: file.url,
  edit: (edit) => ({ ...edit, url: file.url }),
});

export function stylesIn({ file, html, base, elements }: Page): Styles[] {
  return elements.flatMap(({ name, content, attributes }): Styles | [] => {
    const { url } = file;
    if (name === 'style' && content) {
      const edit = ({ start, end, text }: TextEdit): Edit => ({
        url,
        start: content.start + start,
        end: content.start + end,
        text,
      });
      return { file, kind: 'element', css: html.slice(content.start, content.end), base, edit };
    }
    const style = attributes.get('style');
    const place = style && /url\(|image-set/i.test(style.value) && placesIn(html, style);
    if (!place) return [];
    const edit = (each: TextEdit): Edit => ({ url, ...place(each), text: escapedFor(style.quote, each.text) });
    return { file, kind: 'attribute', css: style.value, base, edit };
  });
}

export function styleReferences(styles: Styles): StyleReference[] {
  if (!/url\(|image-set/i.test(styles.css)) return [];
  return rulesWithUrls(styles.css).flatMap((rule) =>
    rule.declarations.flatMap((declaration) =>
      declaration.urls.map((url) => ({
        kind: 'style' as const,
        holder: styles.file,
        written: url.written,
        base: styles.base,
        rename: (written: string) => styles.edit({ start: url.start, end: url.end, text: cssUrl(written) }),
        styles,
        rule,
        declaration,
        url,
      })),
    ),
  );
}

export function attributeReferences(page: Page): AttributeReference[] {
  const { file, html, base } = page;
  return page.elements.flatMap((element) =>
    [...element.attributes].flatMap(([attribute, found]) => {
      const { value, quote } = found;
      const place = NAMES_A_FILE.test(attribute) && value.trim() && !/^(#|data:)/.test(value) && placesIn(html, found);
      if (!place) return [];
      const whole: Span = { start: value.length - value.trimStart().length, end: value.trimEnd().length };
      return (attribute.endsWith('srcset') ? candidatesIn(value) : [whole]).map((span) => ({
        kind: 'attribute' as const,
        holder: file,
        written: value.slice(span.start, span.end),
        base,
        rename: (written: string) => ({ url: file.url, ...place(span), text: escapedFor(quote, written) }),
        page,
        element,
        attribute,
      }));
    }),
  );
}
