/** Which local file answers which request. */

import { isBlockedBy } from '../options/block';
import { withoutHashes } from '../report/content-hash';
import type { RequestRow } from '../report/report';
import { readable } from '../report/request-query';
import { isFolder, type Override, type OverrideSource, type Replaced } from './override';

/** Whether a file could stand in for this request's response. */
export const isReplaceable = ({ method, status, url, folded }: RequestRow): boolean =>
  method === 'GET' && (status === 200 || status === 304) && !folded && /^https?:/.test(url);

/** A folder's pattern takes all below it, and a single file's may be just a name. */
export function patternsOf(source: OverrideSource): string[] {
  const { pattern } = source;
  if (pattern.includes('*')) return [pattern];
  if (isFolder(source)) return pattern.includes('/') ? [`${pattern.replace(/\/$/, '')}/*`] : [pattern];
  return pattern.includes('/') ? [pattern] : [pattern, `*/${pattern}`];
}

/**
 * The paths in the folder that a request may mean. The folder stands for the site's root or for any of the directories
 * that the pattern spells out, so `/assets/*` works with `dist` and with `dist/assets`.
 */
function possiblePaths(pattern: string, url: string): string[] {
  const parts = new URL(url).pathname.replace(/\/$/, '/index.html').split('/').slice(1).map(readable);
  const spelled = pattern.split('/').map(readable);
  const depth = parts.slice(0, -1).findLastIndex((part) => spelled.includes(part)) + 1;
  const paths = Array.from({ length: depth + 1 }, (_, skipped) => parts.slice(skipped).join('/'));
  return paths.flatMap((path) => (/\.[^/]*$/.test(path) ? path : [path, `${path}.html`, `${path}/index.html`]));
}

/** The file of the very name, or else those whose names differ only in a hash. Empty where the site is to answer. */
export function candidatesFor(source: OverrideSource, url: string): string[] {
  if (!patternsOf(source).some((pattern) => isBlockedBy(pattern, url))) return [];
  if (!isFolder(source)) return [''];
  const paths = possiblePaths(source.pattern, url);
  const exact = paths.find((path) => Object.hasOwn(source.files, path));
  if (exact !== undefined) return [exact];
  const unhashed = new Set(paths.map((path) => withoutHashes(`/${path}`)));
  return Object.keys(source.files).filter((path) => unhashed.has(withoutHashes(`/${path}`)));
}

/** Minifying keeps long names and strings, so two builds of one chunk share most of them. */
const wordsIn = (text: string): Set<string> => new Set(text.match(/[\w-]{6,}/g));
/** The likeliest file must share this many times as much with the old one as the next does. */
const CLEAR_LEAD = 1.5;

/** Tells apart chunks that all have one name, as in `index-<hash>.js`. `undefined` where none is clearly the one. */
export function likeliest(oldText: string, texts: ReadonlyMap<string, string>): string | undefined {
  const old = wordsIn(oldText);
  const [first, second] = Array.from(texts, ([path, text]) => {
    const words = wordsIn(text);
    const shared = [...words].filter((word) => old.has(word)).length;
    return { path, likeness: shared / (old.size + words.size - shared || 1) };
  }).sort((a, b) => b.likeness - a.likeness);
  return first && first.likeness > CLEAR_LEAD * (second?.likeness ?? 0) ? first.path : undefined;
}

const lastPart = (path: string): string => path.slice(path.lastIndexOf('/') + 1);
export const extensionOf = (path: string): string => /\.[^./]*$/.exec(path)?.[0].toLowerCase() ?? '';

/**
 * The real page asks for a chunk by its old name, and the new chunks import it by its new one. A module that has two
 * names is loaded and run twice, so the new files are made to use the old name.
 */
export function withOldNames(text: string, { replaces }: Override): string {
  return replaces.reduce((renamed, { url, path }) => {
    const [oldName, newName] = [lastPart(new URL(url).pathname), lastPart(path)];
    const isRehashed = oldName !== newName && withoutHashes(`/${oldName}`) === withoutHashes(`/${newName}`);
    return isRehashed ? renamed.replaceAll(newName, () => oldName) : renamed;
  }, text);
}

/** For a file that the real page did not ask for: the largest of its kind that it did. */
export const siblingOf = (path: string, replaces: readonly Replaced[]): Replaced | undefined =>
  replaces
    .filter((each) => extensionOf(each.path) === extensionOf(path))
    .toSorted((a, b) => b.bodyBytes - a.bodyBytes)[0];
