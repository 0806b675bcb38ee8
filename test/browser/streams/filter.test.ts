import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { ndjson, reading } from '../../../src/cli/demo/payload-data';
import { inspectTarget } from '../../support/inspect-target';
import { until } from '../../support/until';
import { ENDLESS_FILTER, jobs, site, startLab, wb } from './lab';

startLab();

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
