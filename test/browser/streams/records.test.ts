import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { WebSocketServer } from 'ws';
import { ndjson, reading } from '../../../src/cli/demo/payload-data';
import { inspectTarget } from '../../support/inspect-target';
import { fileServer } from '../../support/streams';
import { until } from '../../support/until';
import { ENDLESS_FILTER, headline, jobs, site, startLab, wb, whenSteady } from './lab';

startLab();

test('an endless event stream shows its records as they come, and keeps them when stopped', async () => {
  const feed = site.route('ticks', (_req, res) =>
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
  expect(state).toBe('failed');
  expect(readFileSync(path, 'utf8')).toBe('{"event":"message","data":"1"}\n');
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
    expect(await whenSteady(id, () => server?.bufferedAmount)).toBeGreaterThan(40_000_000);
    server.terminate();
  });

  test('a normal close ends the job with every message, and a refusal is an error', async () => {
    const url = socketUrl('short', (socket) => {
      for (let i = 0; i < 3000; i++) socket.send(`{"_source":${i}}`);
      socket.close(1000);
    });
    const [{ count, head }] = (await jobs.run('records', url)).results;
    expect(count).toBe(3000);
    expect(head[1]).toEqual({ _source: url.slice(5), '_source 2': 1 });
    const plain = await fileServer();
    const { error } = await jobs.run('records', plain.page().url.replace('http', 'ws'));
    plain.close();
    expect(error).toContain('refused the WebSocket');
  });
});

const filter = (where, more, content = ndjson(20_000)) =>
  jobs.run('records', site.file('a.ndjson', Buffer.from(content)).url, { where, ...more });

test('a filter keeps the order of records across workers of different speed', async () => {
  const slowAtFirst =
    '(() => { for (const end = Date.now() + (row.id === 1) * 300; Date.now() < end; ); return row.wind > 80; })()';
  const { results } = await filter(slowAtFirst, { workers: '4', export: 'ndjson' });
  const expected = Array.from({ length: 20_000 }, (_, i) => reading(i + 1)).filter(({ wind }) => wind > 80);
  expect(readFileSync(results[0].path, 'utf8').trim().split('\n').map(JSON.parse)).toEqual(expected);
});

test('workers are used again, but one in an endless loop is ended by a stop', async () => {
  const one = { workers: '1' };
  const marked = async () => (await filter('globalThis.marked', one, '{}')).results[0].count === 1;
  // A worker that is slow to report back is replaced, so under load this may take more than one try.
  await until(async () => (await filter('globalThis.marked = true', one, '{}')) && marked());

  const sandbox = (await wb.cdp.send('Target.getTargets')).targetInfos.find(({ url }) => url.endsWith('filter.html'));
  const inSandbox = inspectTarget(wb.port, sandbox.targetId).evaluate;
  await inSandbox(() => {
    const { terminate } = Worker.prototype;
    Worker.prototype.terminate = function () {
      globalThis.ended = true;
      terminate.call(this);
    };
  });
  const feed = site.endless('a.ndjson', '{}\n'.repeat(1000));
  const id = await jobs.start('records', feed.url, { where: ENDLESS_FILTER, ...one });
  await jobs.when(id, ({ progress }) => progress.bytesRead);
  await jobs.halt(id, 'stop');
  expect((await jobs.get(id)).results).toMatchObject([{ count: 0, endedBy: 'stop' }]);
  await until(() => inSandbox(() => globalThis.ended));
  expect((await filter('row.id < 3', one)).results[0].count).toBe(2);
});

test('a filter has no extension API, storage or network', async () => {
  const bait = site.file('bait', Buffer.alloc(1));
  const request = `(() => { const request = new XMLHttpRequest(); request.open('GET', '${bait.url}', false); request.send(); })()`;
  expect((await filter(request, {}, '{}')).error).toContain('NetworkError');
  expect(bait.requests).toEqual([]);
  expect((await filter("typeof chrome === 'undefined' && origin === 'null'", {}, '{}')).results[0].count).toBe(1);
});

test('a filter that is wrong fails, and one that throws on a record reports its line', async () => {
  expect((await filter('row.id >')).error).toContain('SyntaxError');
  expect((await filter('wind > 3')).error).toContain('wind is not defined');
  expect((await filter('row.a.b')).error).toContain('failed on every record');
  expect((await filter('row.a.b', {}, '{"a":{"b":1}}\n{}\n')).results).toMatchObject([
    { count: 1, bad: [{ line: 2 }] },
  ]);
});
