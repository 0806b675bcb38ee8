/** What a site's scripts may do with an image. They are only searched, so each answer errs on the side of "they may". */

import { hasContentHash } from '../../report/content-hash';
import { groupRows } from '../../report/groups';
import { attributeOf } from '../site/attributes';
import type { Code, Mention } from '../site/code';
import { nameOf, type SiteFile } from '../site/file';
import type { Element } from '../site/html';
import type { Page } from '../site/references';
import type { Site } from '../site/site';

const SETS_SOURCE =
  /(?:\.src|\[["']src["']\])\s*=(?!=)|(?:setAttribute|attr|prop)\(\s*(?:["'`]src["'`]\s*,|\{\s*["']?src\b)/;
/** Such as `img.src.replace('.jpg', '-large.jpg')`. */
const DERIVES_NAME =
  /(?:replace(?:All)?|split|endsWith|includes|indexOf)\(\s*(?:["'`][\w@-]*\.(?:jpe?g|png|gif|webp)["'`]|\/[^/\n]{0,20}(?:jpe?\??g|png))|(?:\.src|["']src["']\))\s*\.\s*replace\(/;
const HANDLES = /click|currentSrc|cloneNode/;
/** The ways to get hold of an element, and the selector or name that each is given. */
const LOOK_UP =
  /(?:querySelector(?:All)?|getElements?By\w+|closest|find|children|jQuery|\$\$?)\(\s*["'`]([^"'`<]{1,200})["'`]/g;
/** Frameworks' attributes, and handlers. */
const BINDING = /^(on|@|:|x-|v-|ng-|hx-|\[|data-(bind|ng-|.*(src|target|zoom|hover|alt)))/;
/** A library sets `src` for its own ends and looks up images for others. A page's own script is shorter than this. */
const MAX_OWN_SCRIPT_LENGTH = 30_000;

interface Habits {
  /** The ids and classes that scripts which set a `src` look up, and `img` if they look up any image. */
  lookedUp: Set<string>;
  /** The words of each selector in a page's own script that answers clicks or copies an image. */
  handled: string[][];
  derivesNames: boolean;
}

const selectorsIn = (text: string): string[] => Array.from(text.matchAll(LOOK_UP), ([, selector = '']) => selector);
const wordsOf = (selector: string): string[] => selector.match(/[\w-]+/g) ?? [];

const habitsOfCode = new WeakMap<Code, Habits>();

function habitsOf(code: Code): Habits {
  const known = habitsOfCode.get(code);
  if (known) return known;
  const { text } = code;
  const isOwn = text.length <= MAX_OWN_SCRIPT_LENGTH;
  const selectors = SETS_SOURCE.test(text) ? selectorsIn(text) : [];
  const names = selectors.flatMap(wordsOf).filter((name) => name !== 'img');
  const lookedUp = new Set(names);
  if (isOwn && SETS_SOURCE.test(text)) {
    // An element with an id or a name is a global too, and a selector may come from a variable.
    for (const [, name = ''] of text.matchAll(/([\w$]+)\.src\s*=(?!=)/g)) lookedUp.add(name === 'img' ? '' : name);
    for (const [, name = ''] of text.matchAll(/["'`][#.]?([\w-]+)(?: img)?["'`]/g))
      if (name !== 'img') lookedUp.add(name);
    if (selectors.includes('img') || text.includes('document.images')) lookedUp.add('img');
  }
  const handled = isOwn && HANDLES.test(text) ? selectorsIn(text).map(wordsOf) : [];
  const habits = { lookedUp, handled, derivesNames: isOwn && DERIVES_NAME.test(text) };
  habitsOfCode.set(code, habits);
  return habits;
}

const habitsOfSite = new WeakMap<Site, Map<SiteFile | null, Habits[]>>();

/** Those of the page's own code, and of every script of the site. */
function habitsAround(site: Site, page: Page | null): Habits[] {
  if (!habitsOfSite.has(site)) {
    const scripts = groupRows(
      site.code.filter(({ isData }) => !isData),
      ({ file }) => (file.type === 'document' ? file : null),
    );
    habitsOfSite.set(site, new Map(Array.from(scripts, ([file, all]) => [file, all.map(habitsOf)])));
  }
  const habits = habitsOfSite.get(site);
  return [...(habits?.get(null) ?? []), ...((page && habits?.get(page.file)) ?? [])];
}

const namesOf = (element: Element): string[] =>
  ['id', 'class', 'name'].flatMap((name) => attributeOf(element, name)?.match(/\S+/g) ?? []);

function* lineageOf(element: Element | null): Generator<Element> {
  for (let each = element; each; each = each.parent) yield each;
}

/** A picture that a click enlarges would keep the small copy that `sizes` chose. */
export function mayEnlarge(site: Site, page: Page, image: Element): boolean {
  const own = namesOf(image);
  const around = new Set([...lineageOf(image)].flatMap((each) => [each.name, ...namesOf(each)]));
  const selects = (words: string[]): boolean =>
    words.some((word) => own.includes(word)) || (words.includes('img') && words.every((word) => around.has(word)));
  return habitsAround(site, page).some(({ handled }) => handled.some(selects));
}

/** A `srcset` wins over `src`, so a script that changed the picture would no longer do so. */
export function maySetSource(site: Site, page: Page, image: Element): boolean {
  if ([...image.attributes.keys()].some((name) => BINDING.test(name))) return true;
  const lineage = [...lineageOf(image)];
  if (lineage.some(({ name }) => name === 'template')) return true;
  const around = lineage.slice(0, 3);
  // A custom element has the images inside it to itself.
  if (around.some(({ name }) => name.includes('-'))) return true;
  const names = ['img', ...around.flatMap(namesOf)];
  return habitsAround(site, page).some(({ lookedUp }) => names.some((name) => lookedUp.has(name)));
}

/** Whether a script makes one image's address from another's, which a new name would break. */
export const mayDeriveNames = (site: Site, page: Page | null): boolean =>
  habitsAround(site, page).some(({ derivesNames }) => derivesNames);

/** Whether the string around a mention is this file's address, and not a key or a part from which others are made. */
export function isAddressOf(file: SiteFile, { code: { text }, start, end }: Mention): boolean {
  const [, lead = '', quote = '', folder = ''] =
    /(\S?)\s*(["'`])([\w./:@%~+-]*)$/.exec(text.slice(Math.max(0, start - 300), start)) ?? [];
  if (text.slice(start, end) !== nameOf(file.url) || !quote || text[end] !== quote) return false;
  const after = text.slice(end + 1, end + 20).trimStart();
  const isKey = (/[{,]/.test(lead) && after.startsWith(':')) || /^[!=]==?/.test(after);
  const path = folder.replace(/^(\.{0,2}\/)+/, '');
  const isThere = `/${new URL('.', file.url).href}`.endsWith(`/${path}`);
  return !isKey && isThere && (folder !== '' || hasContentHash(new URL(file.url).pathname));
}
