import { EventEmitter, once } from 'node:events';
import { gzipSync } from 'node:zlib';
import { describe, test } from 'vitest';
import { comment } from '../../support/lab';
import { rowsFor, useWeighing } from '../../support/weighing';

const lab = useWeighing({ concurrent: true });
const BODY = comment(200_000, 'shared');
const ASKERS = 3;

/** The file is held back until the page has asked for it every time, so the later requests join the first. */
function sharing(ask, headers, body = BODY) {
  return (origins) => {
    const page = new EventEmitter();
    const allAsked = once(page, 'asked');
    let asked = 0;
    return {
      '/': '<iframe src=/frame></iframe>'.repeat(ASKERS),
      '/frame': `<body><script>${ask(origins)}; fetch('/asked')</script>`,
      '/asked': (_req, res) => {
        res.writeHead(204, { 'cache-control': 'no-store' }).end();
        if (++asked === ASKERS) page.emit('asked');
      },
      '/shared.js': async (_req, res) => {
        await allAsked;
        res.writeHead(200, { 'content-type': 'text/javascript', 'cache-control': 'max-age=600', ...headers }).end(body);
      },
    };
  };
}

const script = (origin) =>
  `document.body.append(Object.assign(document.createElement('script'), { src: '${origin}/shared.js' }))`;
const fetched = () => `fetch('/shared.js').then((response) => response.text())`;
const sized = { 'content-length': BODY.length };
const packed = gzipSync(BODY);

const sharedRows = (report) =>
  rowsFor(report, '/shared.js')
    .map(({ cache, decodedBytes }) => [cache, decodedBytes])
    .sort();
const ONE_DOWNLOAD = ['hit', 'hit', 'network'].map((cache) => [cache, BODY.length]);

describe.concurrent.each([
  ['a script', sharing(({ first }) => script(first), sized)],
  ['a third party’s script', sharing(({ third }) => script(third), sized)],
  ['a chunked fetch', sharing(fetched, {})],
  ['a compressed fetch', sharing(fetched, { 'content-encoding': 'gzip', 'content-length': packed.length }, packed)],
  ['a worker’s script', sharing(() => `new Worker('/shared.js')`, sized)],
])('%s that is asked for again while it downloads', (_name, files) => {
  test('counts once in exact mode', async ({ expect }) => {
    const site = await lab.site(files);
    const { tabId } = await lab.wb.openTab();
    const report = await lab.exact(tabId, { url: site.url });
    expect(report.totals).toMatchObject({ transferBytes: site.bytesSent(), unknownRequests: 0 });
    expect(sharedRows(report)).toEqual(ONE_DOWNLOAD);
  });

  test('counts once in live mode', async ({ expect }) => {
    const { site, tabId } = await lab.open(files);
    await expect.poll(async () => sharedRows(await lab.report(tabId))).toEqual(ONE_DOWNLOAD);
    await lab.expectTotal(tabId, site.bytesSent);
  });
});
