// Pages on which the browser fetches or drops something of its own accord, in the form of cases.ts.
import { EventEmitter, once } from 'node:events';
import { gzipSync } from 'node:zlib';
import { js } from './cases';
import { comment, noise } from './lab';

const html =
  (body, headers = {}) =>
  (_req, res) => {
    const page = `<!doctype html><link rel=icon href=data:,>${body}`;
    res.writeHead(200, { 'content-type': 'text/html', 'content-length': page.length, ...headers }).end(page);
  };

const HINTED = '/asset.js';

/** The page is held back until the hinted file has been sent, or on a repeat visit for a moment. */
const hinting = (body) => () => {
  const hinted = new EventEmitter();
  const sent = once(hinted, 'sent');
  return {
    '/': async (req, res) => {
      const hint = () => res.writeEarlyHints({ link: `<${HINTED}>; rel=preload; as=script` });
      hint();
      // On a busy machine a hint can come back before Chrome listens for it, and it is lost. Chrome heeds one at most.
      const hintingAgain = setInterval(hint, 1000);
      res.once('close', () => clearInterval(hintingAgain));
      await sent;
      clearInterval(hintingAgain);
      setTimeout(html(`${body}<!--${comment(50_000)}-->`), 200, req, res);
    },
    [HINTED]: (_req, res) =>
      res
        .writeHead(200, { 'content-type': 'text/javascript', 'cache-control': 'max-age=600' })
        .end(comment(300_000), () => hinted.emit('sent')),
  };
};

/** Chrome heeds Early Hints only over HTTP/2. */
export const earlyHintCases = {
  'early-hints': hinting(`<script src="${HINTED}"></script>`),
  'early-hints-unused': hinting(''),
};

export const speculating = (action) => () => ({
  '/': `<script type=speculationrules>{"${action}":[{"urls":["/next"]}]}</script>`,
  '/next': `<script src="/asset?${js}&size=200000&chunked"></script><!--${comment(100_000)}-->`,
});

const errorPage = (headers, body) => (_req, res) =>
  res.writeHead(404, { 'content-type': 'text/html', ...headers }).end(body);
const chunkedErrorPage = errorPage({ 'content-encoding': 'gzip' }, gzipSync(comment(20_000)));

export const unaskedCases = {
  'speculative-prefetch': speculating('prefetch'),
  'speculative-prerender': speculating('prerender'),
  'asked-for-twice': () => ({
    '/': html(`<!--${comment(100_000)}-->`, {
      'accept-ch': 'Sec-CH-Prefers-Color-Scheme',
      'critical-ch': 'Sec-CH-Prefers-Color-Scheme',
    }),
  }),
  'dropped-error-pages': () => ({
    '/': `<script src=/gone.js></script><link rel=stylesheet href=/gone.css><img src=/gone.png>
      <style>@font-face { font-family: a; src: url(/gone.woff2) } p { font-family: a }</style>`,
    ...Object.fromEntries(['js', 'css', 'png', 'woff2'].map((type) => [`/gone.${type}`, chunkedErrorPage])),
  }),
  'refused-frame': () => ({ '/': `<iframe src="http://localhost:1/"></iframe><!--${comment(20_000)}-->` }),
  'sized-error-page': () => ({
    '/': '<script src=/gone.js></script>',
    '/gone.js': errorPage({ 'content-length': 5000 }, comment(5000)),
  }),
  'missing-favicon': () => ({
    '/': (_req, res) => res.writeHead(200, { 'content-type': 'text/html' }).end(`<!--${comment(100_000)}-->`),
    '/favicon.ico': errorPage({ 'content-encoding': 'gzip' }, gzipSync(comment(200))),
  }),
  'named-favicon': () => ({
    '/': (_req, res) => res.writeHead(200, { 'content-type': 'text/html' }).end('<link rel=icon href=/icon.png>'),
    '/icon.png': (_req, res) => res.writeHead(200, { 'content-type': 'image/png' }).end(noise(3000)),
  }),
};

/** On a second visit: a shared cache answers 304 with the Date of its own old copy. */
export const oldNotModified = ({ third }) => ({
  '/': `<script src=${third}/a.js></script>`,
  '/a.js': (req, res) => {
    const headers = { 'cache-control': 'max-age=60', etag: '"a"', age: '120', 'x-policy': 'p'.repeat(2000) };
    const date = new Date(Date.now() - 120_000).toUTCString();
    res.writeHead(req.headers['if-none-match'] ? 304 : 200, { ...headers, date, 'content-length': 2 }).end('1;');
  },
});
