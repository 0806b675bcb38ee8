// Serves a folder through the lab's byte-counting server, much as nginx would with gzip turned on.
import { readFileSync, statSync } from 'node:fs';
import { extname, join, normalize } from 'node:path';
import { gzipSync } from 'node:zlib';
import { serve } from './lab';

const TEXT_TYPES = {
  '.html': 'text/html; charset=utf-8',
  '.css': 'text/css',
  '.js': 'text/javascript',
  '.mjs': 'text/javascript',
  '.json': 'application/json',
  '.map': 'application/json',
  '.md': 'text/markdown',
  '.svg': 'image/svg+xml',
};
const OTHER_TYPES = {
  '.png': 'image/png',
  '.jpg': 'image/jpeg',
  '.gif': 'image/gif',
  '.webp': 'image/webp',
  '.ico': 'image/x-icon',
  '.woff': 'font/woff',
  '.woff2': 'font/woff2',
  '.wasm': 'application/wasm',
};
const NOT_FOUND = '<!doctype html><title>Not found</title><h1>404 Not Found</h1>';

function fileAt(root, url) {
  const path = join(root, normalize(decodeURIComponent(new URL(url, 'http://lab').pathname)));
  return [path, join(path, 'index.html')].find((each) => statSync(each, { throwIfNoEntry: false })?.isFile());
}

/** With `gzip`, text is compressed as it is sent, so it has no Content-Length. */
export function serveFolder(root, { gzip = true, http2 = false } = {}) {
  function answer(req, res) {
    const file = fileAt(root, req.url);
    const extension = file ? extname(file) : '.html';
    const body = file ? readFileSync(file) : Buffer.from(NOT_FOUND);
    const headers = { 'content-type': TEXT_TYPES[extension] ?? OTHER_TYPES[extension] ?? 'application/octet-stream' };
    if (file) headers.etag = `"${body.length}"`;
    if (file && req.headers['if-none-match'] === headers.etag) return res.writeHead(304, headers).end();
    const packs = gzip && extension in TEXT_TYPES;
    Object.assign(headers, packs ? { 'content-encoding': 'gzip' } : { 'content-length': body.length });
    res.writeHead(file ? 200 : 404, headers).end(packs ? gzipSync(body) : body);
  }
  return serve(() => new Proxy({}, { get: (_files, path) => (path === 'upgrade' ? undefined : answer) }), { http2 });
}
