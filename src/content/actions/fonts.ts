import type { PageUse } from '../../core/gatherers/readings';
import { type FontUse, mergeFontUses } from '../../core/report/font-use';
import { type ActionRow, column } from '../../core/scripts/table';
import { formatCount } from '../../core/units';
import { type Action, resourceTimings, shortUrl } from './action';
import { allElements, nameElement } from './elements';
import { fontUsers, plainFamily, weightRange } from './font-use';
import { styleRules, urlsIn } from './style-rules';

type Descriptors = Pick<FontFace, 'family' | 'weight' | 'style' | 'unicodeRange'>;

const label = ({ family, weight, style }: Descriptors): string =>
  `${plainFamily(family)} ${[...new Set(weightRange(weight))].join('–')}${style === 'normal' ? '' : ` ${style}`}`;
const keyOf = (face: Descriptors): string => `${label(face)} ${face.unicodeRange}`;

/** A `FontFace` does not tell its file, so it is looked up in the rule that declared it. Several rules can share a key. */
function declaredFiles(rules: CSSRule[]): Map<string, string[][]> {
  const files = new Map<string, string[][]>();
  for (const rule of rules) {
    if (!(rule instanceof CSSFontFaceRule)) continue;
    const read = (name: string): string => rule.style.getPropertyValue(name);
    const key = keyOf({
      family: read('font-family'),
      weight: read('font-weight'),
      style: read('font-style') || 'normal',
      unicodeRange: read('unicode-range') || 'U+0-10FFFF',
    });
    const base = rule.parentStyleSheet?.href ?? document.baseURI;
    const urls = urlsIn(read('src')).flatMap((url) => URL.parse(url, base)?.href ?? []);
    files.set(key, [...(files.get(key) ?? []), urls]);
  }
  return files;
}

type FontRow = ActionRow & { url: string | null; used: boolean | null };

interface LoadedFonts {
  listed: FontRow[];
  /** The files that something has asked for or would, whether or not text is set in them now. */
  wanted: Set<string>;
  /** What the faces of each file have drawn. */
  drawn: Map<string, FontUse[]>;
  /** Some font does not show its file. */
  untraced: boolean;
}

const withoutFragment = (url: string): string => url.split('#')[0] ?? url;

function loadedFonts(): LoadedFonts {
  const links = document.querySelectorAll<HTMLLinkElement>('link[rel~=preload][as=font][href]');
  const wanted = new Set<string>();
  const drawn = new Map<string, FontUse[]>();
  if (document.fonts.size + links.length === 0) return { listed: [], wanted, drawn, untraced: false };
  const { rules, incomplete } = styleRules();
  const files = declaredFiles(rules);
  const users = fontUsers();
  const preloads = new Set(Array.from(links, ({ href }) => withoutFragment(href)));
  const fetched = new Set([...resourceTimings().map(({ name }) => withoutFragment(name)), ...preloads]);
  const hasCanvas = allElements().some((element) => element instanceof HTMLCanvasElement);
  const rows: FontRow[] = [];
  for (const face of document.fonts) {
    const [asked, user] = [face.status !== 'unloaded', users.get(face)];
    const declared = (files.get(keyOf(face)) ?? []).map((urls) => urls.map(withoutFragment));
    const urls = declared.flatMap((sources) =>
      asked
        ? (sources.find((url) => fetched.has(url)) ?? sources[0] ?? [])
        : sources.filter((url) => preloads.has(url)),
    );
    if (asked || user) for (const url of urls) wanted.add(url);
    if (asked && user) for (const url of urls) drawn.set(url, [...(drawn.get(url) ?? []), user.drawn]);
    const used = user ? true : asked && hasCanvas ? null : false;
    for (const url of asked && urls.length === 0 ? [null] : urls) {
      if (rows.some((row) => url && row.url === shortUrl(url) && row.font === label(face))) continue;
      rows.push({
        font: label(face),
        url: url && shortUrl(url),
        used,
        element: user ? nameElement(user.element) : null,
        bytes: null,
      });
    }
  }
  // One file can serve several faces, and is unused only if all of them are.
  const needed = new Set(rows.flatMap(({ used, url }) => (used && url ? url : [])));
  const listed = rows.filter(({ used, url }) => used || !needed.has(url as string));
  const untraced = incomplete || rows.some(({ url }) => !url);
  for (const url of preloads) {
    if (!rows.some((row) => row.url === url))
      listed.push({ font: 'Preloaded', url, used: untraced ? null : false, bytes: null });
  }
  return { listed, wanted, drawn, untraced };
}

/** A face that was asked for is never idle: text that has gone since, or a canvas outside the page, may have drawn with it. */
export function readFonts(): PageUse['fonts'] {
  const { listed, wanted, drawn } = loadedFonts();
  return listed.flatMap(({ url, used }) => {
    if (!url) return [];
    const uses = drawn.get(url);
    return { url, idle: used === false && !wanted.has(url), ...(uses && { drawn: mergeFontUses(uses) }) };
  });
}

export const fonts: Action = () => {
  const { listed, untraced } = loadedFonts();
  const unused = listed.filter(({ used }) => used === false).length;
  return {
    summary: listed.length
      ? `${formatCount(listed.length, 'font')} loaded, ${unused || 'none'} unused`
      : 'No web font was loaded',
    ...(untraced &&
      listed.length > 0 && {
        note: 'A font from a script, or from a style sheet of another origin, does not show its file.',
      }),
    columns: [
      column('font', 'Font'),
      column('url', 'File', 'url'),
      column('used', 'Used'),
      column('bytes', 'Size', 'bytes'),
    ],
    rows: listed,
  };
};
