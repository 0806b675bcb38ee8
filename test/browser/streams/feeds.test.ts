import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { WebSocketServer } from 'ws';
import { fileServer } from '../../support/streams';
import { ENDLESS_FILTER, headline, jobs, site, startLab } from './lab';

startLab();

test('an endless event stream shows its records as they come, and keeps them when stopped', async () => {
  const feed = site.route('events', (_req, res) =>
    res.writeHead(200, { 'content-type': 'text/event-stream' }).write('data: 1\n\ndata: 2\n\n'),
  );
  const id = await jobs.start('records', feed.url, { export: 'ndjson' });
  await jobs.when(id, (job) => headline(job) === '2 records');
  await jobs.halt(id, 'stop');
  const [result] = (await jobs.get(id)).results;
  expect(result).toMatchObject({ count: 2, endedBy: 'stop' });
  expect(readFileSync(result.path, 'utf8')).toBe('{"event":"message","data":"1"}\n{"event":"message","data":"2"}\n');
  await expect.poll(() => feed.open).toBe(0);
});

test('when a feed breaks, the job fails and its export is kept as incomplete', async () => {
  const headers = { 'content-type': 'text/event-stream', 'content-length': null };
  const feed = site.file('events', Buffer.from('data: 1\n\ndata: 2\n\n'), () => ({ headers, holdAt: 9 }));
  const id = await jobs.start('records', feed.url, { export: 'ndjson' });
  await jobs.when(id, (job) => headline(job) === '1 record');
  feed.drop();
  const { state, notes } = await jobs.ended(id);
  const [, path] = /is in (.*events incomplete records\.ndjson)$/.exec(notes[0]);
  expect([state, readFileSync(path, 'utf8')]).toEqual(['failed', '{"event":"message","data":"1"}\n']);
});

describe('WebSockets', () => {
  const handlers = new Map();
  beforeAll(() => {
    new WebSocketServer({ server: site.server }).on('connection', (socket, { url }) => handlers.get(url)(socket));
  });
  function socketUrl(name, handle) {
    handlers.set(`/${name}`, handle);
    return `ws://localhost:${site.server.address().port}/${name}`;
  }

  test('several share one table, reconnect, and show the gap and the latest value by key', async () => {
    const sockets = [];
    const steady = socketUrl('steady', (socket) => {
      for (const message of ['{"key":"a","value":1}', 'plain text', Buffer.of(1, 2)]) socket.send(message);
    });
    const flaky = socketUrl('flaky', (socket) => socket.send(`{"key":"b","value":${sockets.push(socket)}}`));
    const id = await jobs.start('records', [steady, flaky], { latestBy: 'key' });
    await jobs.when(id, (job) => headline(job) === '4 records');
    sockets[0].terminate();
    const { views, notes } = await jobs.when(id, (job) => headline(job) === '5 records');
    expect(views[0].tables[0].rows).toEqual([
      ['/steady', 'Open', '3', expect.any(String), '0'],
      ['/flaky', 'Open', '2', expect.any(String), expect.stringMatching(/^1 \(/)],
    ]);
    expect(notes.join()).toContain('gap');
    await jobs.halt(id, 'stop');
    const [{ head, latest }] = (await jobs.get(id)).results;
    expect(head).toEqual(expect.arrayContaining(['plain text', '0102'].map((data) => ({ _source: '/steady', data }))));
    expect(latest.rows).toContainEqual({ _source: '/flaky', _gapMs: expect.any(Number), key: 'b', value: 2 });
    await expect.poll(() => sockets[1].readyState).toBe(sockets[1].CLOSED);
  });

  test('a flood waits in the server while the reader is busy', async () => {
    let server;
    const message = JSON.stringify({ text: 'x'.repeat(10_000) });
    const flood = socketUrl('flood', (socket) => {
      server = socket;
      for (let i = 0; i < 8000; i++) socket.send(message);
    });
    const id = await jobs.start('records', flood, { where: ENDLESS_FILTER, workers: '1' });
    await jobs.when(id, ({ progress }) => progress.bytesRead > 0 && progress.elapsedMs > 3000);
    expect(server.bufferedAmount).toBeGreaterThan(40_000_000);
    server.terminate();
  });

  test('a normal close ends the job with every message, and a refusal is an error', async () => {
    const url = socketUrl('short', (socket) => {
      for (let i = 0; i < 3000; i++) socket.send(`{"_source":${i}}`);
      socket.close(1000);
    });
    const [{ count, head }] = (await jobs.run('records', url)).results;
    expect([count, head[1]]).toEqual([3000, { _source: url.slice(5), '_source 2': 1 }]);
    const plain = await fileServer();
    const { error } = await jobs.run('records', plain.page().url.replace('http', 'ws'));
    plain.close();
    expect(error).toContain('refused the WebSocket');
  });
});
