/** What a site's scripts and data say of its files. They are searched as text, since any string may be an address. */
import { groupRows } from '../../report/groups';
import { attributeOf } from './attributes';
import type { Span } from './edits';
import type { SiteFile } from './file';
import type { Page } from './references';

/** A script or a file of data, or one inside a page. */
export interface Code {
  file: SiteFile;
  text: string;
  /** Where `text` starts in its file. `null` for an event handler, which is not edited. */
  offset: number | null;
  isData: boolean;
}

/** A file's name in some code, as a span of its `text`. */
export interface Mention extends Span {
  code: Code;
}

const EXTENSION = /\.(?:jpe?g|png|gif|webp|avif|bmp|svg|woff2?|[to]tf)\b/gi;
const MAX_NAME_LENGTH = 255;
const SERVICE_WORKER =
  /addEventListener\(\s*["'`](install|fetch)["'`]|\bon(install|fetch)\s*=|precacheAndRoute|__precacheManifest|__WB_MANIFEST/;

export function codeIn({ file, html, elements }: Page): Code[] {
  return elements.flatMap((element): Code[] => {
    const { name, content, attributes } = element;
    const type = attributeOf(element, 'type') ?? '';
    if (name !== 'script' || !content) {
      const handlers = [...attributes].filter(([each]) => /^(on|@|x-on:|v-on:)/.test(each));
      return handlers.map(([, { value }]) => ({ file, text: value, offset: null, isData: false }));
    }
    // Linked data is for search engines.
    if (content.start === content.end || /ld\+json/i.test(type)) return [];
    const isData = !/^(module|.*script|)$/i.test(type.trim());
    return [{ file, text: html.slice(content.start, content.end), offset: content.start, isData }];
  });
}

/** A name with a space or a bracket in it is known by what follows the last of them. */
export const mentionKeyOf = (name: string): string => /[\w.@~+-]*$/.exec(name.replace(/%[\da-f]{2}/gi, ' '))?.[0] ?? '';

export function mentionsIn(all: readonly Code[]): Map<string, Mention[]> {
  const found = all.flatMap((code) =>
    Array.from(code.text.matchAll(EXTENSION), ({ 0: extension, index }) => {
      let start = index;
      while (start > Math.max(0, index - MAX_NAME_LENGTH) && /[\w.@~+%-]/.test(code.text.charAt(start - 1))) start--;
      return { code, start, end: index + extension.length };
    }),
  );
  return groupRows(found, ({ code, start, end }) => mentionKeyOf(code.text.slice(start, end)));
}

export const isServiceWorker = ({ file, text }: Code): boolean => file.type !== 'document' && SERVICE_WORKER.test(text);
