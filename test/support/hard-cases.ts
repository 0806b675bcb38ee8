// More pages whose download size is easy to get wrong, in the form of cases.ts.
import { gzipSync } from 'node:zlib';
import { WebSocketServer } from 'ws';
import { js, run } from './cases';
import { comment, noise } from './lab';

const gzipped = (code, size) => (_req, res) => {
  res.writeHead(200, { 'content-type': 'text/javascript', 'content-encoding': 'gzip', 'cache-control': 'no-store' });
  res.end(gzipSync(Buffer.concat([Buffer.from(code), comment(size, 'worker')])));
};
const read = (url) => `fetch('${url}').then((r) => r.arrayBuffer());`;

function socketServer(options, talk) {
  const server = new WebSocketServer({ noServer: true, ...options });
  return (req, socket, head) => server.handleUpgrade(req, socket, head, (ws) => talk(ws.on('error', () => {})));
}

/** Exact mode must count these to within 1%. */
export const hardCases = {
  'shared-worker': () => ({
    '/': `<script>window.w = new SharedWorker('/shared.js')</script>`,
    '/shared.js': `${read('/asset?size=200000')}${comment(100000)}`,
  }),
  'heavy-worker-script': () => ({ '/': `<script>new Worker('/w.js')</script>`, '/w.js': gzipped('', 400000) }),
  'nested-workers': () => ({
    '/': `<script>new Worker('/outer.js')</script>`,
    '/outer.js': `importScripts('/asset?${js}&size=100000'); self.w = new Worker('/inner.js');`,
    '/inner.js': `${read('/asset?size=200000&chunked')}${comment(50000)}`,
  }),
  'service-worker-precache': () => ({
    '/': run(`await navigator.serviceWorker.register('/sw.js')`),
    '/sw.js': `importScripts('/asset?${js}&size=100000');${comment(60000)}
      oninstall = (e) => e.waitUntil(caches.open('c').then((c) => c.add('/asset?size=200000&chunked')));`,
  }),
  'nested-frames': ({ first, third }) => ({
    '/': `<iframe src="${third}/middle"></iframe><iframe srcdoc="<script src='/asset?${js}&size=50000&chunked'></script>"></iframe>`,
    '/middle': `<iframe sandbox=allow-scripts src="${first}/inner"></iframe>`,
    '/inner': `<script src="/asset?${js}&size=400000&encoding=br"></script>`,
  }),
  preflights: ({ third }) => ({
    '/': run(
      `for (let i = 0; i < 30; i++) await get('${third}/asset?size=500&cors&i=' + i, { headers: { 'x-a': '1' } })`,
    ),
  }),
  'document-redirects': ({ third }) => ({
    '/': (_req, res) => res.writeHead(301, { location: `${third}/on`, 'content-length': 4000 }).end('x'.repeat(4000)),
    '/on': (_req, res) => res.writeHead(302, { location: '/end' }).end(),
    '/end': `<script src="/asset?${js}&size=20000"></script>`,
  }),
  'head-and-beacon': () => ({
    '/': run(`await fetch('/asset?size=5000000', { method: 'HEAD' }); navigator.sendBeacon('/none', 'x');
      await get('/asset?size=20000');`),
    '/none': (_req, res) => res.writeHead(204).end(),
  }),
  'unread-body': () => ({ '/': run(`window.kept = await fetch('/asset?size=40000')`) }),
  'one-address-many-sizes': () => ({
    '/': run(`await Promise.all([9, 1, 5, 3].map((n) => get('/api', { method: 'POST', headers: { n } })))`),
    '/api': (req, res) => {
      const body = noise(req.headers.n * 20000);
      if (req.headers.n > 4) res.write(body);
      res.end(req.headers.n > 4 ? undefined : body);
    },
  }),
  'cleared-timings': () => ({
    '/': run(`performance.setResourceTimingBufferSize(0); setInterval(() => performance.clearResourceTimings());
      await get('/asset?size=200000&chunked');`),
  }),
  'late-and-slow': () => ({
    '/': `<script>onload = () => setTimeout(() => ${read('/slow').slice(0, -1)}, 500)</script>`,
    '/slow': (_req, res) => setTimeout(() => res.end(noise(200000)), 2000),
  }),
  prefetch: () => ({ '/': `<link rel=prefetch href="/asset?size=200000&cache=max-age=60">` }),
  'small-socket-messages': () => ({
    '/': `<script>window.ws = new WebSocket('ws://' + location.host)</script>`,
    upgrade: socketServer({}, (ws) => {
      for (let i = 0; i < 300; i++) ws.send(i % 2 ? 'é€'.repeat(i) : noise(i));
    }),
  }),
};

/** Chrome reveals the size of these to nobody, so both modes must say that they do not know. */
export const hiddenCases = {
  'compressed-socket': () => ({
    '/': `<script>window.ws = new WebSocket('ws://' + location.host)</script>`,
    upgrade: socketServer({ perMessageDeflate: true }, (ws) => ws.send(String(comment(400000)))),
  }),
  'refused-by-cors': ({ third }) => ({ '/': run(`await get('${third}/asset?size=30000').catch(() => {})`) }),
  'blocked-as-opaque': ({ third }) => ({
    '/': `<img src="${third}/data">`,
    '/data': (_req, res) => {
      res.writeHead(200, { 'content-type': 'application/json', 'x-content-type-options': 'nosniff' });
      res.end(JSON.stringify({ data: 'x'.repeat(30000) }));
    },
  }),
  'heavy-redirect': () => ({
    '/': run(`await get('/moved')`),
    '/moved': (_req, res) => res.writeHead(302, { location: '/asset', 'content-length': 50000 }).end(noise(50000)),
  }),
};
