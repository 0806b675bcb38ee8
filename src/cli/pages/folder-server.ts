// Serves a built site on loopback, as a production host would.
import { createHash } from 'node:crypto';
import { createReadStream, type Stats } from 'node:fs';
import { readdir, readFile, realpath, stat } from 'node:fs/promises';
import { createServer, type IncomingMessage, type OutgoingHttpHeaders, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, isAbsolute, join, relative, sep } from 'node:path';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { constants, createBrotliCompress, createGzip } from 'node:zlib';
import mime from 'mime';
import parseRange from 'range-parser';
import { findBase } from './base-path';

/** What hosts use when they compress on the fly. */
export const SERVED_BROTLI_QUALITY = 5;
const ENCODERS = {
  br: () => createBrotliCompress({ params: { [constants.BROTLI_PARAM_QUALITY]: SERVED_BROTLI_QUALITY } }),
  gzip: () => createGzip({ level: 6 }),
};
type Encoding = keyof typeof ENCODERS;

const COMPRESSIBLE =
  /^text\/|[/+](json|xml|yaml|toml)$|javascript|^application\/wasm$|^font\/(ttf|otf)$|fontobject$|icon$|^image\/bmp$/;
/** Compressed copies are kept for the next page, up to this much of their originals. A larger file is streamed. */
const MAX_KEPT_BYTES = 100_000_000;
const HTML = /\.html?$/i;
const MAX_READ_PAGE_BYTES = 10_000_000;
const CODE = /\.(m?js|css)$/i;
const READY_MADE = { br: '.br', gzip: '.gz' };

export interface FolderServer {
  origin: string;
  /** The path that the folder is served under, with a slash at each end. */
  base: string;
  /** The paths of its HTML pages, the front page first and the rest in one order on every machine. */
  pages(): Promise<string[]>;
  /** Whether the folder has no file for this path, so that the single-page fallback answered. */
  fellBack(path: string): boolean;
  /** The files that it has sent. */
  served(): string[];
  /** Its scripts and style sheets that nothing has asked for, the largest first, by their paths in the folder. */
  unloaded(): Promise<string[]>;
  close(): Promise<void>;
}

interface Found {
  /** As it was asked for, which gives the type. `path` is where its links lead. */
  name: string;
  path: string;
  stats: Stats;
}

/** Hosts do not publish `.env` or `.git`. */
const isHidden = (name: string): boolean => name.startsWith('.') && name !== '.well-known';

/** The file or folder at `name`, unless it is hidden, or it or a link on its way leads out of `root`. */
async function lookUp(root: string, name: string): Promise<Found | undefined> {
  if (name.split(/[/\\]/).some(isHidden)) return undefined;
  try {
    const path = await realpath(join(root, name));
    const inside = relative(root, path);
    return inside.split(sep)[0] === '..' || isAbsolute(inside) ? undefined : { name, path, stats: await stat(path) };
  } catch {
    // Several names are tried for each request, and one that finds no file gets a 404.
    return undefined;
  }
}

async function firstFile(root: string, names: string[]): Promise<Found | undefined> {
  for (const name of names) {
    const found = await lookUp(root, name);
    if (found?.stats.isFile()) return found;
  }
  return undefined;
}

const indexFiles = (folder: string): string[] => [`${folder}index.html`, `${folder}index.htm`];

/**
 * The page that answers for a route with no file. As on most hosts, a site with a 404.html has none, unless it has a
 * 200.html too or its 404.html is a copy of its front page, which is how an app gets its routes on GitHub Pages.
 */
async function appPage(root: string): Promise<Found | undefined> {
  const [named, front, error] = await Promise.all(
    [['/200.html'], indexFiles('/'), ['/404.html']].map((names) => firstFile(root, names)),
  );
  if (named || !front || !error) return named ?? front;
  return (await readFile(front.path)).equals(await readFile(error.path)) ? front : undefined;
}

/** Links to folders are not followed, since they repeat pages and may loop. */
async function filesNamed(pattern: RegExp, root: string, folder = '/'): Promise<Found[]> {
  const files: Found[] = [];
  for (const entry of await readdir(join(root, folder), { withFileTypes: true })) {
    const name = folder + entry.name;
    if (isHidden(entry.name) || entry.name === 'node_modules') continue;
    if (entry.isDirectory()) files.push(...(await filesNamed(pattern, root, `${name}/`)));
    else if (pattern.test(name)) files.push(...[await firstFile(root, [name])].filter((file) => file !== undefined));
  }
  return files;
}

/** A file's name as an address writes it. */
export const pathOfFile = (name: string): string => encodeURI(name.toWellFormed()).replace(/[?#]/g, encodeURIComponent);

const pagePath = (file: string): string => pathOfFile(file.replace(/\/index\.html$/, '/'));

/** The better first. */
function acceptedEncodings({ headers }: IncomingMessage): Encoding[] {
  const accepted = String(headers['accept-encoding'])
    .split(',')
    .filter((each) => !/;\s*q=0(\.0*)?\s*$/.test(each))
    .map((each) => each.split(';')[0]?.trim());
  return (['br', 'gzip'] as const).filter((encoding) => accepted.includes(encoding));
}

/** Compresses each file once, however many pages ask for it. */
function compressedCopies(): (file: Found, etag: string, encoding: Encoding) => Promise<Buffer> {
  const copies = new Map<string, Promise<Buffer>>();
  let keptBytes = 0;
  return ({ path, stats }, etag, encoding) => {
    let copy = copies.get(encoding + etag);
    if (copy) return copy;
    if (keptBytes + stats.size > MAX_KEPT_BYTES) {
      copies.clear();
      keptBytes = 0;
    }
    copy = readFile(path).then((bytes) => buffer(ENCODERS[encoding]().end(bytes)));
    copies.set(encoding + etag, copy);
    keptBytes += stats.size;
    return copy;
  };
}

/** The path that the folder's front page, or else its first page, is built for. */
async function baseOf(root: string): Promise<string> {
  const page = (await firstFile(root, indexFiles('/'))) ?? (await filesNamed(HTML, root))[0];
  if (!page || page.stats.size > MAX_READ_PAGE_BYTES) return '/';
  const has = async (path: string): Promise<boolean> => Boolean(await firstFile(root, [decodedPath(path) ?? '']));
  return findBase(await readFile(page.path, 'utf8'), pagePath(page.name), has);
}

function decodedPath(path: string): string | undefined {
  try {
    return decodeURIComponent(path);
  } catch {
    // No file has a name with a broken escape.
    return undefined;
  }
}

/** `under` is the path to serve it under, or `find` to take that from its HTML. */
export async function serveFolder(folder: string, under: string | 'find' = '/'): Promise<FolderServer> {
  const root = await realpath(folder);
  const base = under === 'find' ? await baseOf(root) : under;
  const compressed = compressedCopies();
  const fallbacks = new Set<string>();
  const served = new Set<string>();
  const app = await appPage(root);

  async function send(request: IncomingMessage, response: ServerResponse, file: Found, status = 200): Promise<void> {
    served.add(file.path);
    const { size, mtimeMs } = file.stats;
    const type = mime.getType(file.name) ?? 'application/octet-stream';
    const compressible = COMPRESSIBLE.test(type);
    // Always of one length, so that a new build of the same file weighs the same.
    const etag = `W/"${createHash('sha256').update(`${file.path} ${size} ${mtimeMs}`).digest('hex').slice(0, 16)}"`;
    const headers: OutgoingHttpHeaders = {
      'content-type': type.startsWith('text/') ? `${type}; charset=utf-8` : type,
      'cache-control': HTML.test(file.name) ? 'no-cache' : 'public, max-age=31536000, immutable',
      'accept-ranges': 'bytes',
      etag,
      ...(compressible && { vary: 'Accept-Encoding' }),
    };
    const answer = async (code: number, more: OutgoingHttpHeaders, body?: () => Readable): Promise<void> => {
      response.writeHead(code, { ...headers, ...more });
      await (body && request.method !== 'HEAD' ? pipeline(body(), response) : response.end());
    };
    if (status === 200 && request.headers['if-none-match'] === etag) return answer(304, {});

    const ranges = status === 200 && request.headers.range ? parseRange(size, request.headers.range) : undefined;
    if (ranges === -1) return answer(416, { 'content-range': `bytes */${size}`, 'content-length': 0 });
    if (typeof ranges === 'object' && ranges.type === 'bytes' && ranges.length === 1 && ranges[0]) {
      const { start, end } = ranges[0];
      const part = { 'content-range': `bytes ${start}-${end}/${size}`, 'content-length': end - start + 1 };
      return answer(206, part, () => createReadStream(file.path, { start, end }));
    }

    for (const encoding of acceptedEncodings(request)) {
      const ready = await firstFile(root, [file.name + READY_MADE[encoding]]);
      if (!ready) continue;
      const more = { 'content-encoding': encoding, 'content-length': ready.stats.size, vary: 'Accept-Encoding' };
      return answer(status, more, () => createReadStream(ready.path));
    }
    const [encoding] = compressible ? acceptedEncodings(request) : [];
    if (!encoding) return answer(status, { 'content-length': size }, () => createReadStream(file.path));
    if (size > MAX_KEPT_BYTES) {
      const body = (): Readable => createReadStream(file.path).compose(ENCODERS[encoding]());
      return answer(status, { 'content-encoding': encoding }, body);
    }
    const copy = await compressed(file, etag, encoding);
    return answer(status, { 'content-encoding': encoding, 'content-length': copy.length }, () => Readable.from([copy]));
  }

  async function handle(request: IncomingMessage, response: ServerResponse): Promise<unknown> {
    const empty = (status: number, headers = {}): unknown =>
      response.writeHead(status, { ...headers, 'content-length': 0 }).end();
    // A page elsewhere could point a name of its own at this address, and then read the folder.
    if (!/^(127\.0\.0\.1|localhost):\d+$/.test(request.headers.host ?? '')) return empty(421);
    if (request.method !== 'GET' && request.method !== 'HEAD') return empty(405, { allow: 'GET, HEAD' });
    const { pathname, search } = new URL(`http://folder${request.url}`);
    if (`${pathname}/` === base) return empty(301, { location: base + search });
    if (!pathname.startsWith(base)) return empty(404);
    const name = decodedPath(pathname.slice(base.length - 1));
    if (name === undefined) return empty(400);

    const isFolder = name.endsWith('/');
    const names = isFolder ? [...indexFiles(name), `${name.slice(0, -1)}.html`] : [name, `${name}.html`];
    const file = await firstFile(root, names);
    if (file) return send(request, response, file);
    if (!isFolder && (await firstFile(root, indexFiles(`${name}/`)))) {
      return empty(301, { location: `${pathname.replace(/^\/+/, '/')}/${search}` });
    }

    // A missing script must fail as it would in production, and only a route gets the app's page.
    const wantsPage = request.headers.accept?.includes('text/html');
    const wantsCode = /^(script|style|worker)$/.test(String(request.headers['sec-fetch-dest']));
    const isRoute = !name.split('/').some(isHidden) && (wantsPage ? !HTML.test(name) : !extname(name) && !wantsCode);
    if (isRoute && app) {
      fallbacks.add(pathname);
      return send(request, response, app);
    }
    const errorPage = wantsPage && (await firstFile(root, ['/404.html']));
    return errorPage ? send(request, response, errorPage, 404) : empty(404);
  }

  const server = createServer((request, response) => {
    // The browser has gone, or the file cannot be read. Either way the request must show as failed.
    handle(request, response).catch(() => response.destroy());
  });
  await new Promise<void>((resolve, reject) => server.once('error', reject).listen(0, '127.0.0.1', resolve));
  return {
    origin: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    base,
    pages: async () => (await filesNamed(HTML, root)).map(({ name }) => base + pagePath(name).slice(1)).sort(),
    unloaded: async () =>
      (await filesNamed(CODE, root))
        .filter(({ path }) => !served.has(path))
        .sort((a, b) => b.stats.size - a.stats.size || (a.name < b.name ? -1 : 1))
        .map(({ name }) => name.slice(1)),
    fellBack: (path) => fallbacks.has(path),
    served: () => [...served],
    close: () => new Promise((resolve) => server.close(() => resolve()).closeAllConnections()),
  };
}
