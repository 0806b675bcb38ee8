import { expect, test } from 'vitest';
import { exclusionsOf } from '../../../src/cli/pages/exclusions';
import { Crawl } from '../../../src/core/site/crawl';

const SITE = 'https://shop.example';

/** Crawls a site whose pages have the links that `linksOf` gives: each an address, or `[address, fields]`. */
function crawl(linksOf, { start = `${SITE}/`, limit, exclude = [], root } = {}) {
  const exclusions = exclusionsOf(exclude);
  const state = new Crawl([start], { limit, isExcluded: (url) => exclusions.matches(url, root) });
  const pages = [start];
  for (const page of pages) {
    const links = linksOf(new URL(page)).map((given) => {
      const [address, fields] = [given].flat();
      return { url: new URL(address, page).href, text: '', ...fields };
    });
    pages.push(...state.follow(page, page, links, root));
  }
  return { paths: pages.slice(1).map((url) => url.replace(SITE, '')), said: state.describe() };
}
const followed = (links, options) => crawl(() => links, options).paths;

test('one page under many addresses is weighed once, and a route after # is a page', () => {
  const same = [
    '/a?utm_source=x#top',
    '/a/',
    '/a.html',
    'http://www.shop.example/a?gclid=1',
    '/index.html',
    '/#top',
    '/#/',
    '/#!',
  ];
  expect(
    followed([...same, '/b?y=2&x=1', '/b?x=1&y=2&fbclid=z', '/#/cart#sum', '/#/cart?utm_id=1', '/#!/old']),
  ).toEqual(['/a', '/b?y=2&x=1', '/#/cart', '/#!/old']);
});

test('it keeps to its own host, port and base, and to them its password', () => {
  const links = ['https://blog.shop.example/app/', 'https://shop.example:8443/app/x', '/application', '/app/cart'];
  expect(followed(links, { start: 'https://me:pw@shop.example/app/', root: '/app/' })).toEqual([
    'https://me:pw@shop.example/app/cart',
  ]);
  const state = new Crawl([SITE], { isExcluded: () => false });
  expect(state.follow(SITE, 'https://sso.example/', [{ url: 'https://sso.example/help', text: '' }])).toEqual([]);
});

test.each([
  ['/logout'],
  ['/users/sign_out'],
  ['/Account/LogOff'],
  ['/wp-login.php?action=logout'],
  ['/#/signout'],
  ['/posts/7/delete'],
  ['/deleteUser.php?id=1'],
  ['/cart?remove_item=3'],
  ['/bye', { text: 'Sign out' }],
  ['/posts/7', { text: '🗑 Delete' }],
  ['/posts/7', { writes: true }],
  ['/menu.PDF'],
  ['/export', { download: true }],
  ['/paid', { nofollow: true }],
])('%s %j is left out, and that is said', (...link) => {
  expect(crawl(() => [link])).toEqual({ paths: [], said: expect.stringContaining('left out 1 link') });
});

test('a link with no text does not get round one that says it signs out', () => {
  expect(followed(['/bye', ['/bye', { text: 'Log out' }]])).toEqual([]);
});

test('words that only look like those are followed', () => {
  const links = ['/blog/how-to-remove-stains', '/catalog-outlet', '/delivery', '/design-office', '/users/j.doe'];
  expect(followed(links)).toEqual(links);
});

test.each([
  ['/admin', ['/app/administrator', '/app/#/cart']],
  ['admin*', ['/app/#/cart']],
  ['#/cart', ['/app/admin?tab=1', '/app/admin/users', '/app/administrator']],
  [`${SITE}/app/admin/`, ['/app/administrator', '/app/#/cart']],
])('--exclude %s leaves %j', (pattern, paths) => {
  const links = ['/app/admin?tab=1', '/app/admin/users', '/app/administrator', '/app/#/cart'];
  expect(followed(links, { start: `${SITE}/app/`, root: '/app/', exclude: [pattern] })).toEqual(paths);
});

const next = ({ href }) => Number(/\d+/.exec(href)?.[0] ?? 2025) + 1;
test.each([
  [
    'a filter',
    ({ search }) => ['a', 'b', 'c'].map((name) => `/shop?${search.slice(1)}&${name}=1`),
    23,
    'filter or calendar',
  ],
  ['a calendar', (url) => [`/events/${next(url)}/01`, `/events/${next(url)}/02`], 22, 'filter or calendar'],
  ['a chain', (url) => [`/page/p${next(url)}`], 20, 'more than 20 links from the start'],
  ['a tree', ({ pathname }) => [`${pathname}a/`, `${pathname}b/`], 499, 'limit of 500 pages'],
])('%s with no end stops at a stated limit', (_, linksOf, count, words) => {
  const { paths, said } = crawl(linksOf);
  expect(paths).toHaveLength(count);
  expect(said).toMatch(new RegExp(`${words}.*--limit`));
  expect(crawl(linksOf, { limit: 40 }).paths).toHaveLength(39);
});
