// HTTPS with HTTP/2, secure WebSockets, and a download behind a sign-in.
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { expect, test } from 'vitest';
import { WebSocketServer } from 'ws';
import { noise } from '../support/lab';
import { listenOnNewPort } from '../support/ports';
import { jobsOf, sha256 } from '../support/streams';
import { TRUST_FLAG, tlsFront } from '../support/tls';
import { rowsFor, useWeighing } from '../support/weighing';

const lab = useWeighing({ args: [TRUST_FLAG] });

test('an HTTP/2 page and its secure WebSocket weigh what their servers sent', async ({ onTestFinished }) => {
  const server = createServer();
  const connections = [];
  server.on('connection', (connection) => connections.push(connection));
  new WebSocketServer({ server }).on('connection', (socket) => socket.send(noise(400_000)));
  const front = tlsFront(server, 'http/1.1');
  const port = await listenOnNewPort(front);
  onTestFinished(() => front.close());
  const site = await lab.site(
    {
      '/': `<script src="/asset?type=text/javascript&size=600000&encoding=gzip"></script><script>new WebSocket('wss://localhost:${port}')</script>`,
    },
    { http2: true },
  );
  const { tabId } = await lab.wb.openTab();
  const report = await lab.exact(tabId, { url: site.url });
  const [socket] = rowsFor(report, 'wss:');
  expect(rowsFor(report, '/asset')[0].protocol).toBe('h2');
  expect(socket.transferBytes / connections[0].bytesWritten).toBeCloseTo(1, 2);
  expect((report.totals.transferBytes - socket.transferBytes) / site.bytesSent()).toBeCloseTo(1, 2);
});

test('a file behind a secure, strict sign-in cookie is saved whole', async () => {
  const content = noise(20_000_000);
  const cookie = '__Host-session=abc';
  const site = await lab.site(
    {
      '/': (_request, response) =>
        response
          .writeHead(200, {
            'content-type': 'text/html',
            'set-cookie': `${cookie}; Secure; HttpOnly; SameSite=Strict; Path=/`,
          })
          .end('Signed in'),
      '/export.bin': ({ headers }, response) =>
        headers.cookie === cookie ? response.end(content) : response.writeHead(401).end(),
    },
    { http2: true },
  );
  const jobs = jobsOf(lab.wb);
  const save = (tabId) => jobs.run('save', `${site.url}export.bin`, { tabId });
  expect(JSON.stringify((await save()).error)).toContain('401');
  const { error, results } = await save((await lab.wb.openTab(site.url)).tabId);
  expect(error).toBeNull();
  expect(sha256(readFileSync(results[0].path))).toBe(sha256(content));
});
