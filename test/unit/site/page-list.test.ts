import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { coreQuota, defaultJobs } from '../../../src/cli/browser/pool';
import { exclusionsOf } from '../../../src/cli/pages/exclusions';
import { listPages } from '../../../src/cli/pages/page-list';
import { readSitemap } from '../../../src/cli/pages/sitemap';
import { readUrlList } from '../../../src/cli/pages/url-list';
import { fileText } from '../../../src/core/formats/file-text';
import { serve } from '../../support/lab';
import { chunksOf } from '../../support/reports';
import { temporaryFolder } from '../../support/temporary-folder';

const urlset = (...urls) =>
  `<urlset xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">${urls.map((url) => `<url><loc>${url}</loc></url>`).join('')}</urlset>`;
const index = (...urls) =>
  `<sitemapindex>${urls.map((url) => `<sitemap><loc>${url}</loc></sitemap>`).join('')}</sitemapindex>`;

const folder = temporaryFolder({
  ...Object.fromEntries(['index', 'a', 'b', 'c', 'd'].map((name) => [`site/${name}.html`, name])),
  'routes.txt': '/cart\n/a.html\n',
  'pages.txt': 'shop.example/a\nshop.example/b',
  'sitemap.xml': urlset('https://shop.example/b', 'https://www.shop.example/c', 'https://other.example/'),
  'v2/cpu.max': '150000 100000\n',
  'v2-free/cpu.max': 'max 100000\n',
  'v1/cpu/cpu.cfs_quota_us': '50000\n',
  'v1/cpu/cpu.cfs_period_us': '100000\n',
});
const QUIET = { timeoutMs: 20_000, warn() {} };

describe('a list of URLs', () => {
  const read = (content, chunkSize) => readUrlList(fileText(chunksOf(content, chunkSize)));
  const PAGES = ['https://shop.example/', 'http://localhost:3000/caf%C3%A9?a=1,2#/top'];
  const SAVED =
    '\ufeff# Pages\r\n\r\n  shop.example  # home\r\nlocalhost:3000/café?a=1,2#/top\r\nhttps://shop.example/';

  test.each([
    ['with a byte-order mark, comments, CRLF and a repeat', SAVED],
    ['in UTF-16', Buffer.from(SAVED, 'utf16le')],
    ['with CR alone', `${PAGES.join('\r')}\r`],
    ['by a spreadsheet', `"URL","Title"\n${PAGES[0]},Home\n"${PAGES[1]}",Café\n,\n`],
    ['under a title', `Pages to check, 2026/01/05\n\n${PAGES.join('\n')}`],
    ['under a title and headings', `Top pages;\n;\n Page URL ; Views\n${PAGES[0]};5\n${PAGES[1]};3`],
    ['by Excel with sep=', `sep=|\r\nURL|Title\r\n${PAGES[0]}|Home\r\n${PAGES[1]}|Café`],
    ['with the addresses in a later column', `#,Page,URL\n1,"Home, sweet",${PAGES[0]}\n2,Café,"${PAGES[1]}"`],
    ['with a title of two lines', `URL,Title\n${PAGES[0]},"Home\nand more"\n"${PAGES[1]}",Café`],
    ['with tabs', `${PAGES[0]}\tHome\n${PAGES[1]}\t`],
  ])('is read when saved %s', async (_, content) => {
    expect(await read(content)).toEqual(PAGES);
  });

  test('names a bad line, however the file is cut into chunks', () =>
    fc.assert(
      fc.asyncProperty(fc.integer({ min: 1, max: 40 }), async (size) => {
        await expect(read(`${SAVED}\r\nftp://x`, size)).rejects.toThrow(
          'Line 6 is "ftp://x". This is not a web address',
        );
      }),
      { seed: 1, numRuns: 20 },
    ));

  test.each([
    ['# Nothing\n', 'names no pages'],
    ['/cart', 'needs one folder'],
    ['URL,Title\nshop.example/a,"Home\nshop.example/b,Cart', 'quote is still open'],
    ['htps://shop.example/\nshop.example/a', 'Line 1 is'],
    ['cart\nshop.example/a', 'Line 1 is'],
    ['shop.example/a\nMore pages', 'Line 2 is'],
    ['x'.repeat(100_000), 'not a list'],
  ])('is refused when it cannot be one (%#)', async (content, cause) => {
    await expect(read(content)).rejects.toThrow(cause);
  });
});

describe('a sitemap', () => {
  let site;
  const asked = [];
  const send =
    (body, status = 200, headers = {}) =>
    (request, response) => {
      asked.push({ url: request.url, ...request.headers });
      response.writeHead(status, headers).end(body);
    };
  beforeAll(async () => {
    site = await serve(({ first, third }) => ({
      '/index.xml': send(index(`${first}/one.xml`, `${third}/away.xml`, `${first}/index.xml`, `${first}/moved`)),
      '/one.xml': send(`\n<?xml version="1.0"?><!-- <loc>${first}/comment</loc> -->
        <s:urlset xmlns:s="s" xmlns:image="i">
          <s:url><s:loc>\n ${first}/a?x=1&amp;y=2&z=3 </s:loc><image:image><image:loc>${first}/i.png</image:loc></image:image></s:url>
          <s:url><s:loc><![CDATA[${first}/b]]></s:loc></s:url>
          <s:url><s:loc>${third}/away</s:loc></s:url><s:url><s:loc>file:///away</s:loc></s:url>
        </s:urlset>`),
      '/moved': send('', 301, { location: '/two.xml.gz' }),
      '/two.xml.gz': send(gzipSync(gzipSync(urlset(`${first}/b`, `${first}/c`))), 200, { 'content-encoding': 'gzip' }),
      '/plain.txt': send(`${first}/a\r\n\r\n${first}/b\r\n`),
      '/away.xml': send(urlset(`${first}/away`)),
      '/leaves': send('', 302, { location: `${third}/away.xml` }),
      '/loop': send('', 302, { location: '/loop' }),
      '/cut.xml': send(urlset(`${first}/a`).slice(0, -5)),
      '/foreign.xml': send(urlset(`${third}/a`)),
      '/broken-index.xml': send(index(`${first}/missing.xml`)),
      '/many.xml': send(index(...Array.from({ length: 1001 }, (_, i) => `${first}/${i}.xml`))),
      '/comments.xml': send(`<urlset>${'<!--'.repeat(200_000)}`),
      '/comment.xml': send(`<urlset><!--${'a'.repeat(1_200_000)}`),
      '/page': '',
      '/silent': () => {},
    }));
  });
  afterAll(() => site.close());
  const read = async (path, options) =>
    (await readSitemap(site.first + path, { ...QUIET, ...options })).map((url) => url.replace(site.first, ''));

  test('is followed through an index, a redirect and gzip, on its own site only', async () => {
    const warnings = [];
    expect(await read('/index.xml', { warn: (text) => warnings.push(text) })).toEqual(['/a?x=1&y=2&z=3', '/b', '/c']);
    expect(warnings).toEqual([expect.stringContaining('3 addresses outside localhost')]);
    expect(asked.map(({ url }) => url)).toEqual(['/index.xml', '/one.xml', '/moved', '/two.xml.gz']);
  });

  test('is read no further than the limit', async () => {
    asked.length = 0;
    expect(await read('/index.xml', { limit: 1 })).toHaveLength(1);
    expect(asked.map(({ url }) => url)).toEqual(['/index.xml', '/one.xml']);
  });

  test('may be plain text, and passes its password on to its pages', async () => {
    const signedIn = site.first.replace('//', '//me:secret@');
    expect(await readSitemap(`${signedIn}/plain.txt`, QUIET)).toEqual([`${signedIn}/a`, `${signedIn}/b`]);
    expect(asked.at(-1).authorization).toBe(`Basic ${btoa('me:secret')}`);
  });

  test.each([
    ['/leaves', 'redirects to another site'],
    ['/loop', 'more than 10 times'],
    ['/cut.xml', 'cut short'],
    ['/foreign.xml', 'names no pages of its own site, only 1 address outside'],
    ['/broken-index.xml', 'missing.xml. The server answered 404'],
    ['/many.xml', 'limit of 1,000 sitemaps'],
    ['/page', 'not a sitemap'],
    ['/comments.xml', 'not well-formed XML (Malformed comment)'],
    ['/comment.xml', 'not closed'],
  ])('%s is refused', async (path, cause) => {
    await expect(read(path)).rejects.toThrow(cause);
  });

  test('that never comes is given up on', async () => {
    await expect(read('/silent', { timeoutMs: 20 })).rejects.toThrow('did not arrive within');
  });
});

describe('the list of pages', () => {
  async function listed(inputs, choice) {
    const { sources, leftOut, close } = await listPages(inputs, { ...QUIET, ...choice });
    await close();
    const short = (url) => url.replace(/^http:\/\/127.0.0.1:\d+/, '');
    return { pages: sources.map(({ text }) => short(text)), leftOut: leftOut.map(short) };
  }
  const site = join(folder, 'site');

  test('is cut to the limit, and then dealt out to the shards', async () => {
    const shard = (index) => listed([site], { limit: 4, shard: { index, count: 2 } });
    expect(await shard(1)).toEqual({ pages: ['/', '/b.html'], leftOut: ['/a.html', '/c.html', '/d.html'] });
    expect(await shard(2)).toMatchObject({ pages: ['/a.html', '/c.html'] });
  });

  test('takes a folder’s routes from a list of paths', async () => {
    expect(await listed([site], { urls: join(folder, 'routes.txt') })).toMatchObject({ pages: ['/cart', '/a.html'] });
  });

  test('puts them under the base, and leaves out what is excluded', async () => {
    const choice = { urls: join(folder, 'routes.txt'), base: '/shop/', exclusions: exclusionsOf(['/a']) };
    expect(await listed([site], choice)).toEqual({ pages: ['/shop/cart'], leftOut: ['/shop/a.html'] });
  });

  test('has each page of a list and a sitemap once', async () => {
    const choice = { urls: join(folder, 'pages.txt'), sitemap: join(folder, 'sitemap.xml') };
    const { pages } = await listed(['shop.example/a'], choice);
    expect(pages).toEqual(['shop.example/a', 'https://shop.example/b', 'https://www.shop.example/c']);
  });

  test.each([
    ['v2', 'holds no HTML pages'],
    ['dist/', 'There is no folder'],
    ['site/a.html', 'Name the folder'],
  ])('cannot be made from %s', async (path, cause) => {
    await expect(listed([join(folder, path)])).rejects.toThrow(cause);
  });
});

test.each([
  [24, 2, 16e9, 4],
  [24, 64, 256e9, 8],
  [24, 16, 2.1e9, 2],
  [24, 0.25, 0.5e9, 1],
  [2, 8, 16e9, 1],
])('%i pages on %d cores with %d bytes get %i browsers', (pages, cores, memoryBytes, jobs) => {
  expect(defaultJobs(pages, { cores, memoryBytes })).toBe(jobs);
});

test.each([
  ['v2', 1.5],
  ['v1', 0.5],
  ['v2-free', Infinity],
  ['none', Infinity],
])('a container’s control group (%s) allows %d cores', (name, cores) => {
  expect(coreQuota(join(folder, name))).toBe(cores);
});
