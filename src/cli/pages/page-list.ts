// Turns what was named (addresses, files, folders, a list, a sitemap) into this machine's share of the pages.
import { messageOf } from '../../core/errors';
import { fileText } from '../../core/formats/file-text';
import { formatWhole } from '../../core/units';
import { parsePageUrl } from '../arguments';
import { bytesOf, fileFailure, isFolder, namesFile } from '../weigh/input-files';
import type { Exclusions } from './exclusions';
import { type FolderServer, serveFolder } from './folder-server';
import { readSitemap, type SitemapOptions } from './sitemap';
import { MAX_PAGES, readUrlList } from './url-list';

const MAX_LIST_BYTES = 60_000_000;

export interface Shard {
  /** From 1. */
  index: number;
  count: number;
}

export interface PageChoice extends SitemapOptions {
  urls?: string | undefined;
  sitemap?: string | undefined;
  shard?: Shard | undefined;
  /** The path that folders are served under. Without it, their HTML decides. */
  base?: string | undefined;
  exclusions?: Exclusions | undefined;
}

export interface ListedInput {
  /** An address, which may be a wrong one, or the path of a file of reports. */
  text: string;
  kind: 'page' | 'file';
  /** The server of the folder that the page is in. */
  folder?: FolderServer | undefined;
}

export interface PageList {
  sources: ListedInput[];
  /** The pages that `limit`, `shard` or `exclusions` left out. */
  leftOut: string[];
  /** How many of the shards have pages. */
  shards: number | undefined;
  folders: FolderServer[];
  /** Stops the folders' servers. */
  close(): Promise<void>;
}

export function pageUrlOrNull(text: string): string | null {
  try {
    return parsePageUrl(text);
  } catch {
    // The caller says what is wrong, since it knows where the text came from.
    return null;
  }
}

/** `example.com` is an address even where a folder has that name. `example.com/` and `./example.com` are then the folder. */
export const namesFolder = (text: string): boolean => isFolder(text) && (text.endsWith('/') || !pageUrlOrNull(text));

async function pagesIn(path: string, folder: FolderServer): Promise<ListedInput[]> {
  const pages = await folder.pages().catch((error: unknown) => {
    throw new Error(`Cannot read the folder ${path}. ${fileFailure(error)}`);
  });
  if (pages.length === 0) {
    throw new Error(
      `The folder ${path} holds no HTML pages. Build the site first, or name the files of reports in it.`,
    );
  }
  return pages.map((page) => ({ text: folder.origin + page, kind: 'page', folder }));
}

/** Refuses at once what can only be a mistyped path. A missing file of reports costs only its own result. */
function checkPath(text: string): void {
  if (/^[a-z][a-z\d+.-]+:/i.test(text) || pageUrlOrNull(text)) return;
  if (/[/\\]$/.test(text)) throw new Error(`There is no folder ${text}. Build the site first, or check the path.`);
  if (/\.html?$/i.test(text)) throw new Error(`${text} is one file of a site. Name the folder that the site is in.`);
}

export async function listPages(inputs: readonly string[], choice: PageChoice): Promise<PageList> {
  const { urls, sitemap, limit, shard, base, exclusions } = choice;
  const folders = new Map<string, FolderServer>();
  const close = async (): Promise<void> => void (await Promise.all([...folders.values()].map((each) => each.close())));
  try {
    for (const text of new Set(inputs)) {
      if (namesFolder(text)) folders.set(text, await serveFolder(text, base ?? 'find'));
      else checkPath(text);
    }
    if (base && folders.size === 0) throw new Error('--base says where a folder is served. Name the folder too.');
    const only = folders.size === 1 ? [...folders.values()][0] : undefined;
    const listed =
      urls === undefined
        ? []
        : await readUrlList(fileText(bytesOf(urls), MAX_LIST_BYTES), only && only.origin + only.base).catch(
            (error: unknown) => {
              throw new Error(
                `Cannot read the pages in ${urls === '-' ? 'standard input' : urls}. ${messageOf(error)}`,
              );
            },
          );
    const folderOf = (url: string): FolderServer | undefined => (url.startsWith(`${only?.origin}/`) ? only : undefined);

    let all: ListedInput[] = [];
    for (const text of inputs) {
      const folder = folders.get(text);
      if (!folder) all.push({ text, kind: namesFile(text) ? 'file' : 'page' });
      // Paths in the list choose among the folder's pages and routes.
      else if (!listed.some(folderOf)) all = all.concat(await pagesIn(text, folder));
    }
    const named = new Set(all.map(({ text }) => pageUrlOrNull(text)));
    const further = new Set([...listed, ...(sitemap === undefined ? [] : await readSitemap(sitemap, choice))]);
    for (const text of further) if (!named.has(text)) all.push({ text, kind: 'page', folder: folderOf(text) });
    const excluded = new Set(
      all.filter(
        ({ text, kind, folder }) =>
          kind === 'page' && pageUrlOrNull(text) && exclusions?.matches(parsePageUrl(text), folder?.base),
      ),
    );
    if (excluded.size > 0 && excluded.size === all.length) throw new Error('--exclude leaves no page to weigh.');
    all = all.filter((each) => !excluded.has(each));
    if (Math.min(all.length, limit ?? Infinity) > MAX_PAGES) {
      throw new Error(`That is more than the limit of ${formatWhole(MAX_PAGES)} pages. Add --limit.`);
    }

    // Taking turns spreads a heavy section of the site over all the shards.
    const isOurs = (i: number): boolean => i < (limit ?? Infinity) && (!shard || i % shard.count === shard.index - 1);
    return {
      sources: all.filter((_, i) => isOurs(i)),
      leftOut: [...all.filter((_, i) => !isOurs(i)), ...excluded].flatMap(({ text }) => pageUrlOrNull(text) ?? []),
      shards: shard && Math.min(shard.count, all.length, limit ?? Infinity),
      folders: [...folders.values()],
      close,
    };
  } catch (error) {
    await close();
    throw error;
  }
}
