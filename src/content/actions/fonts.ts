import { type ActionRow, column } from '../../core/scripts/table';
import { formatCount } from '../../core/units';
import { type Action, resourceTimings, shortUrl } from './action';
import { nameElement } from './elements';
import { fontUsers, plainFamily, weightRange } from './font-use';
import { styleRules, urlsIn } from './style-rules';

type Descriptors = Pick<FontFace, 'family' | 'weight' | 'style' | 'unicodeRange'>;

const label = ({ family, weight, style }: Descriptors): string =>
  `${plainFamily(family)} ${[...new Set(weightRange(weight))].join('–')}${style === 'normal' ? '' : ` ${style}`}`;
const keyOf = (face: Descriptors): string => `${label(face)} ${face.unicodeRange}`;

/** A `FontFace` does not tell its file, so it is looked up in the rule that declared it. */
function declaredFiles(rules: CSSRule[]): Map<string, string[]> {
  const files = new Map<string, string[]>();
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
    files.set(
      key,
      urlsIn(read('src')).flatMap((url) => URL.parse(url, base)?.href ?? []),
    );
  }
  return files;
}

type LoadedFont = ActionRow & { url: string | null; used: boolean | null };

/** `untraced` says that some font does not show its file. */
export function loadedFonts(): { listed: LoadedFont[]; untraced: boolean } {
  if (document.fonts.size === 0 && !document.querySelector('link[as=font]')) return { listed: [], untraced: false };
  const { rules, incomplete } = styleRules();
  const files = declaredFiles(rules);
  const users = fontUsers();
  const preloads = [...document.querySelectorAll<HTMLLinkElement>('link[rel~=preload][as=font][href]')].map(
    ({ href }) => href,
  );
  const fetched = new Set([...resourceTimings().map(({ name }) => name), ...preloads]);
  const rows: LoadedFont[] = [];
  for (const face of document.fonts) {
    const urls = files.get(keyOf(face)) ?? [];
    const loaded = face.status === 'loaded';
    const url = loaded
      ? (urls.find((each) => fetched.has(each)) ?? urls[0])
      : urls.find((each) => preloads.includes(each));
    if (!loaded && !url) continue;
    const user = loaded ? users.get(face) : undefined;
    rows.push({
      font: label(face),
      url: url ? shortUrl(url) : null,
      used: !!user,
      element: user ? nameElement(user) : null,
      bytes: null,
    });
  }
  // One file can serve several faces, and is unused only if all of them are.
  const needed = new Set(rows.flatMap(({ used, url }) => (used && url ? url : [])));
  const listed = rows.filter(({ used, url }) => used || !needed.has(url as string));
  const untraced = incomplete || rows.some(({ url }) => !url);
  for (const url of new Set(preloads)) {
    if (!rows.some((row) => row.url === url))
      listed.push({ font: 'Preloaded', url, used: untraced ? null : false, bytes: null });
  }
  return { listed, untraced };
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
