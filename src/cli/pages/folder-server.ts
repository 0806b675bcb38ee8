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

export interface FolderServer {
  origin: string;
  /** The paths of its HTML pages, `/` first and the rest in one order on every machine. */
  pages(): Promise<string[]>;
  /** Whether the folder has no file for this path, so that the single-page fallback answered. */
  fellBack(path: string): boolean;
  /** The files that it has sent. */
  served(): string[];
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
async function htmlFiles(root: string, folder = '/'): Promise<string[]> {
  const files: string[] = [];
  for (const entry of await readdir(join(root, folder), { withFileTypes: true })) {
    const name = folder + entry.name;
    if (isHidden(entry.name) || entry.name === 'node_modules') continue;
    if (entry.isDirectory()) files.push(...(await htmlFiles(root, `${name}/`)));
    else if (HTML.test(name) && (await firstFile(root, [name]))) files.push(name);
  }
  return files;
}

const pagePath = (file: string): string =>
  encodeURI(file.replace(/\/index\.html$/, '/').toWellFormed()).replace(/[?#]/g, encodeURIComponent);

function acceptedEncoding({ headers }: IncomingMessage): Encoding | undefined {
  const accepted = String(headers['accept-encoding'])
    .split(',')
    .filter((each) => !/;\s*q=0(\.0*)?\s*$/.test(each))
    .map((each) => each.split(';')[0]?.trim());
  return (['br', 'gzip'] as const).find((encoding) => accepted.includes(encoding));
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

export async function serveFolder(folder: string): Promise<FolderServer> {
  const root = await realpath(folder);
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

    const encoding = compressible && acceptedEncoding(request);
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
    let name: string;
    try {
      name = decodeURIComponent(pathname);
    } catch {
      // The status says that the path is malformed.
      return empty(400);
    }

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
    pages: async () => (await htmlFiles(root)).map(pagePath).sort(),
    fellBack: (path) => fallbacks.has(path),
    served: () => [...served],
    close: () => new Promise((resolve) => server.close(() => resolve()).closeAllConnections()),
  };
}
