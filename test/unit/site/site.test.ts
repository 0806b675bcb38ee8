import { describe, expect, test } from 'vitest';
import { parseGrowthLimit } from '../../../src/core/comparison/change';
import { comparisonMarkdown, siteMarkdown } from '../../../src/core/formats/site-markdown';
import { summarizeSite } from '../../../src/core/site/site';
import { compareSites } from '../../../src/core/site/site-changes';
import { judgeSite, runWithoutCredentials } from '../../../src/core/site/site-verdict';
import { hostileReport, MARKUP, report, row, SCRIPT } from '../../support/reports';

const [OLD, NEW] = ['http://127.0.0.1:4001', 'http://127.0.0.1:4002'];
const OWN = { thirdParty: false, owner: 'own', site: 'own' };

/** A page of 1,000 bytes with these scripts, each a size or `[size, fields]`. */
function page(url, scripts = {}, fields = {}) {
  const rows = Object.entries(scripts).map(([path, given]) => {
    const [bytes, more] = [given].flat();
    return row(new URL(path, url), bytes, { ...SCRIPT, ...OWN, ...more });
  });
  return report([row(url, 1000, { type: 'document', ...OWN }), ...rows], { url, ...fields });
}
const names = (list) => list.map(({ name }) => name);

describe('the summary', () => {
  test('ranks the pages of several shards, and counts their shared file and its finding once', () => {
    const { pages, sharedFiles, findings, distinct } = summarizeSite([
      page(`${OLD}/`, { '/app.js': 10_000 }),
      page(`${NEW}/caf%C3%A9`, { '/app.js': 10_000, '/map.js': 30_000 }),
      page(`${OLD}/about`),
    ]);
    expect(names(pages)).toEqual(['/café', '/', '/about']);
    expect(sharedFiles).toMatchObject([{ address: '/app.js', pages: 2 }]);
    expect(distinct).toEqual({ bytes: 43_000, files: 5, lowerBound: false });
    expect(findings).toMatchObject([
      { id: 'uncompressed', pages: 2, bytes: 28_000, files: [{ address: '/map.js' }, { address: '/app.js' }] },
    ]);
  });

  test('counts a file once across two runs on different ports, and twice where it differs', () => {
    const twice = (bytes) => [page(`${OLD}/`, { '/app.js': 10_000 }), page(`${NEW}/`, { '/app.js': bytes })];
    expect(summarizeSite(twice(10_000)).distinct).toMatchObject({ bytes: 11_000, files: 2 });
    expect(summarizeSite(twice(30_000)).distinct).toMatchObject({ bytes: 41_000, files: 3 });
  });

  test('keeps two sites’ files of one name apart', () => {
    const scripts = { '/app.js': 500, 'https://cdn.example/lib.js': 700 };
    const { pages, sharedFiles } = summarizeSite([
      page('https://a.example/', scripts),
      page('https://b.example/', scripts),
    ]);
    expect(names(pages)).toEqual(['a.example/', 'b.example/']);
    expect(sharedFiles).toMatchObject([{ address: 'https://cdn.example/lib.js', pages: 2 }]);
  });
});

describe('matching pages', () => {
  const matched = (before, after, notWeighed) => {
    const { pages, added, missing } = compareSites(before.map(asReport), after.map(asReport), undefined, notWeighed);
    return {
      pairs: pages.map((each) => [each.before.url, each.after.url]),
      added: names(added),
      missing: names(missing),
    };
  };
  const asReport = (given) => (typeof given === 'string' ? page(given) : given);

  test.each([
    [`${OLD}/a?b=1`, `${NEW}/a?b=1`],
    ['https://shop.example/about', `${NEW}/about.html`],
    ['https://shop.example/docs/index.html', 'https://staging.example/docs/'],
  ])('%s is %s', (before, after) => {
    expect(matched([before, `${OLD}/a?b=2`], [after, `${NEW}/new`])).toEqual({
      pairs: [[before, after]],
      added: [expect.stringMatching(/\/new$/)],
      missing: [expect.stringMatching(/\/a\?b=2$/)],
    });
  });

  test('a page that now redirects is the page that was asked for', () => {
    const hop = row(`${NEW}/a`, 200, { type: 'document', status: 302, redirectUrl: `${NEW}/b` });
    const moved = report([hop, ...page(`${NEW}/b`).requests], { url: `${NEW}/b` });
    expect(matched([`${OLD}/b`, `${OLD}/a`], [moved]).pairs).toEqual([[`${OLD}/a`, `${NEW}/b`]]);
  });

  test('of several sites, none is taken for another', () => {
    const [a, b, c] = ['https://a.example/', 'https://b.example/', 'https://c.example/'];
    expect(matched([a], [b, a])).toMatchObject({ pairs: [[a, a]], added: ['b.example/'] });
    expect(matched([a, b], [c])).toMatchObject({ pairs: [], added: ['/'] });
  });

  test('each device is compared with its own kind', () => {
    const on = (device, bytes) => page(`${NEW}/`, { '/app.js': bytes }, { conditions: { device } });
    const { pages, added } = compareSites(
      [on('mobile', 100), on('desktop', 9000)],
      [on('desktop', 9000), on('mobile', 900)],
    );
    expect(pages.map(({ name, comparison }) => [name, comparison.total.bytes])).toEqual([
      ['/ (phone)', 800],
      ['/ (desktop)', 0],
    ]);
    expect(added).toEqual([]);
    expect(names(compareSites([on('desktop', 1)], [on('desktop', 1), on('mobile', 1)]).added)).toEqual(['/ (phone)']);
  });

  test('a test is matched by its name, and none of its steps may grow', () => {
    const ran = (test, cart, pay) => {
      const { requests, ...rest } = page(`${NEW}/`, {
        '/a.js': [cart, { step: 'cart' }],
        '/b.js': [pay, { step: 'pay' }],
      });
      return { ...rest, requests, test, steps: ['load', 'cart', 'pay'].map((name) => ({ name })) };
    };
    const before = [ran('guest', 1, 1), ran('member', 1000, 9000)];
    const { pages } = compareSites(before, [ran('member', 9000, 1000)], parseGrowthLimit('1kB'));
    expect(pages).toMatchObject([{ name: 'member', growth: { verdict: 'over', bytes: 8000 } }]);
  });

  test('a route after # finds the report of a release that did not keep it', () => {
    expect(matched([`${OLD}/`], [`${NEW}/#/cart`, `${NEW}/#/new`])).toMatchObject({ added: ['/#/new'], missing: [] });
  });

  test('a page of another shard is not missing', () => {
    const before = ['/', '/a', '/gone'].map((path) => OLD + path);
    expect(matched(before, [`${NEW}/`], [`${NEW}/a`]).missing).toEqual(['/gone']);
  });
});

describe('the verdict', () => {
  const maxGrowth = parseGrowthLimit('10kB');
  const baseline = [page(`${OLD}/`, { '/app.js': 5000 }), page(`${OLD}/a`)];
  const home = (script, fields) => [page(`${NEW}/`, { '/app.js': script }, fields), page(`${NEW}/a`)];

  test.each([
    ['good', 'No change on 2 pages', { reports: home(5032) }],
    ['good', 'Growth is within 10.0 kB. 1 of 2 pages changed, by +2.00 kB', { reports: home(7000) }],
    ['bad', '1 of 2 pages grew by more than 10.0 kB', { reports: home(25_000) }],
    ['warn', 'Growth is not known for 1 of 2 pages', { reports: home([null]) }],
    ['warn', 'Growth is not known for 1 of 2 pages', { reports: home(5000, { visit: 'warm' }) }],
    ['warn', 'No page is in the baseline, so growth is not known', { reports: [page(`${NEW}/other`)] }],
    ['good', 'No change on 1 page; 1 new page; 1 missing page', { reports: [page(`${NEW}/a`), page(`${NEW}/b`)] }],
    [
      'warn',
      '1 of 2 pages could not be weighed',
      { reports: [page(`${NEW}/a`)], failures: [{ url: `${NEW}/`, message: 'It crashed.' }] },
    ],
    [
      'bad',
      '1 of 2 pages over budget',
      { reports: home(5000), budgets: [{ resourceSizes: [{ resourceType: 'total', budget: 2 }] }] },
    ],
  ])('is %s: %s', (tone, headline, run) => {
    expect(judgeSite({ baseline, maxGrowth, ...run })).toMatchObject({ tone, headline });
  });

  test('says what naming the packages takes, where scripts changed', () => {
    const inspected = { inspection: { state: 'done' } };
    const advice = (before, reports) => judgeSite({ baseline: before, reports }).advice;
    expect(advice(baseline, home(5000))).toBeNull();
    expect(advice(baseline, home(9000))).toContain('--inspect');
    expect(advice(home(5000, inspected), home(9000, inspected))).toContain('build both sides with source maps');
  });
});

describe('the Markdown', () => {
  test('starts with the verdict, and names a package once for all the pages that gained it', () => {
    const contents = (...packages) => ({
      contents: packages.map(([name, bytes]) => ({ name, kind: 'package', bytes })),
    });
    const site = (origin, scripts) => ['/', '/a'].map((path) => page(origin + path, scripts));
    const text = siteMarkdown({
      baseline: site(OLD, { '/app-3f2a9c1b.js': [5000, contents(['preact', 4000])] }),
      reports: site(NEW, { '/app-77e0d4aa.js': [25_000, contents(['preact', 4000], ['@big/dates', 60_000])] }),
      maxGrowth: parseGrowthLimit('5%'),
    });
    expect(text).toMatch(/^## ❌ 2 pages grew by more than 5%\n/);
    expect(text).toContain('| `/a` | 6.00 kB | 26.0 kB | +20.0 kB |');
    expect(text).toContain('| `@big/dates` | +60.0 kB | 2 | added |');
    expect(text).toContain('| `/app-77e0d4aa.js` | +20.0 kB | 2 | changed |');
    expect(text).not.toMatch(/preact|--inspect|127\.0\.0\.1/);
  });

  test('names the conditions that all pages share, as text', () => {
    const phone = { device: 'mobile', width: 412, height: 823, pixelRatio: 1.75, block: ['*ads*'] };
    const reports = [
      page(`${NEW}/a`, {}, { conditions: phone }),
      page(`${NEW}/b`, {}, { conditions: { ...phone, wait: 2 } }),
    ];
    expect(siteMarkdown({ reports })).toContain('Conditions: Phone, 412 × 823 at 1.75x · without \\*ads\\*.');
  });

  test('fits a comment however large the site', () => {
    const long = (i) => `/${'long-name-'.repeat(30)}${i}`;
    const site = (bytes, from) =>
      Array.from({ length: 300 }, (_, i) => page(OLD + long(from + i), { [`${long(i >> 1)}.js`]: bytes }));
    const text = siteMarkdown({ baseline: site(2000, 0), reports: site(9000, 100), maxGrowth: parseGrowthLimit('0') });
    expect(text.length).toBeLessThan(65_536);
    expect(text).toContain('And 185 more.');
  });

  test('keeps a page’s text as text, and leaves secrets out', () => {
    const hostile = { ...hostileReport(), url: `${NEW}/${MARKUP}` };
    const failures = [{ url: 'https://me:SECRET@shop.example/?token=SECRET', message: `@team #1\n# ${MARKUP}` }];
    const run = runWithoutCredentials({ baseline: [page(hostile.url)], reports: [hostile], failures });
    for (const text of [siteMarkdown(run), comparisonMarkdown(page(`${OLD}/other`), hostile)]) {
      const markup = text.replace(/\\./g, '').replace(/`[^`\n]*`|<\/?(details|summary)>|^#{2,3} /gm, '');
      expect(markup).not.toMatch(/[<`[#@]/);
      expect(text).not.toMatch(/SECRET|[@#]team|#1|[^\P{Cc}\n]/u);
    }
  });
});
