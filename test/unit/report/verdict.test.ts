import { expect, test } from 'vitest';
import { budgetFor, checkBudgets, describeIcon, describeScope, shortVerdict } from '../../../src/core/budgets/budget';
import {
  budgetFromPage,
  budgetsForFile,
  checkFirstVisit,
  parseHost,
  withBudget,
} from '../../../src/core/budgets/site-budgets';
import { parseBudgets } from '../../../src/core/formats/budget-file';
import { asFirstVisit } from '../../../src/core/report/first-visit';
import { withStepTotals } from '../../../src/core/report/steps';
import { wrongPage } from '../../../src/core/report/wrong-page';
import { checked, draftOf, withOutsideChanges } from '../../../src/report/budgets/drafts';
import { entry, har, importFile, PAGE, report, row } from '../../support/reports';

const total = (kib, path) => ({ path, resourceSizes: [{ resourceType: 'total', budget: kib }] });
const address = (path) => new URL(path, PAGE).href;
const page = (path, fields) => row(path, 500, { type: 'document', ...fields });

/** A report of a page that was reached through these addresses. */
const redirected = (paths, fields) =>
  report(
    paths.map((path, i) => page(path, paths[i + 1] && { status: 302, redirectUrl: address(paths[i + 1]) })),
    { url: address(paths.at(-1)), ...fields },
  );

test.each([100, 0])('an error page is neither within nor over a budget of %i KiB', (kib) => {
  expect(checkBudgets(report([page('/', { status: 502 })]), [total(kib)])).toMatchObject({
    verdict: 'unknown',
    reason: 'The server answered 502, so this is an error page.',
    lines: [{ verdict: 'unknown' }],
  });
});

test.each([
  ['a file of the page', [page('/'), row('/a.png', 100, { status: 404 })]],
  ['a later fetch of the same address', [page('/'), row('/', 100, { type: 'fetch', status: 500 })]],
  ['a frame', [page('/'), page('/', { context: 'frame', status: 403 })]],
  ['a challenge that was then answered', [page('/', { status: 401 }), page('/')]],
])('an error status on %s leaves the page the right one', (_name, rows) => {
  expect(wrongPage(report(rows))).toBeNull();
});

test('a redirect to the sign-in page does not escape the budget of the page that was asked for', () => {
  const result = checkBudgets(redirected(['/account', '/sso', '/login?next=/account']), [total(100, '/account')]);
  expect(result).toMatchObject({ path: '/account', verdict: 'unknown', reason: expect.stringContaining('/login') });
});

test.each([
  ['a redirect to a page that asks', ['/', '/gate'], { passwordPath: '/gate' }, '/gate, which asks for a password'],
  ['a redirect to another host that asks', ['/', 'https://id.test/'], { passwordPath: '/' }, 'id.test/, which asks'],
  ['a script that moved on to one', ['/gate'], { passwordPath: '/gate', movedFrom: PAGE }, '/gate, which asks'],
  ['a route change to one', ['/'], { passwordPath: '/#/gate' }, '/#/gate, which asks'],
  ['a sign-in page that has only buttons', ['/', '/login'], { passwordPath: null }, 'by its name'],
])('%s is not the page that was asked for', (_name, paths, fields, reason) => {
  expect(wrongPage(redirected(paths, fields))).toContain(reason);
});

test.each([
  ['a page that asks for a password itself', ['/gate'], '/gate'],
  ['the same with https, www and a slash', ['http://shop.example/gate', 'https://www.shop.example/gate/'], '/gate/'],
  ['the same in a language', ['/gate', '/en/gate'], '/en/gate'],
  ['a redirect to a manual’s chapter on it', ['/docs', '/docs/auth'], null],
])('%s is the right page', (_name, paths, passwordPath) => {
  expect(wrongPage(redirected(paths, { passwordPath }))).toBeNull();
});

async function harOf(...steps) {
  const entries = steps.map(([path, status, redirectURL]) => entry(path, { status, redirectURL, _transferSize: 500 }));
  return (await importFile(har(entries)))[0];
}

test.each([
  ['an error status', [['/', 503]], 'answered 503'],
  [
    'a redirect to an error',
    [
      ['/', 302, '/gone'],
      ['/gone', 404],
    ],
    'answered 404',
  ],
  [
    'a redirect to a path named for signing in',
    [
      ['/', 302, '/users/sign_in'],
      ['/users/sign_in', 200],
    ],
    'by its name',
  ],
  [
    'a redirect to such a host',
    [
      ['/', 302, 'https://login.id.test/'],
      ['https://login.id.test/', 200],
    ],
    'login.id.test/',
  ],
])('a HAR file shows %s', async (_name, steps, reason) => {
  expect(wrongPage(await harOf(...steps))).toContain(reason);
});

test.each([
  ['/', '/en/'],
  ['/', '/authors/'],
  ['/', '/blog/login-forms-done-right'],
  ['/login', '/en/login/'],
  ['/signin', '/login'],
])('a redirect in a HAR file from %s to %s is a plain one', async (from, to) => {
  expect(wrongPage(await harOf([from, 302, to], [to, 200]))).toBeNull();
});

const hit = (path, fields) => row(path, 0, { cache: 'hit', decodedBytes: 900_000, headers: {}, ...fields });
const firstVisit = (...rows) => asFirstVisit(report(rows, { visit: 'unknown' }))?.totals;
const LENGTH = { headers: { 'content-length': '500000' } };

test.each([
  ['its Content-Length', [hit('/a', LENGTH)], 500_300],
  ['the size that the page timed', [hit('/a', { cachedBodyBytes: 400_000 })], 400_300],
  ['its decoded size, if it was not compressed', [hit('/a', { headers: { 'content-type': 'image/png' } })], 900_300],
  ['its body and its 304', [row('/a', 200, { cache: 'revalidated', status: 304, ...LENGTH })], 500_200],
  ['one download, however often it is used', [hit('/a', LENGTH), hit('/a#icon', LENGTH)], 500_300],
  ['as much from a service worker’s cache', [hit('/a', { cache: 'service-worker', ...LENGTH })], 500_300],
])('on a first visit a cached file takes %s', (_name, rows, transferBytes) => {
  expect(firstVisit(...rows)).toMatchObject({ transferBytes, unknownRequests: 0 });
});

test.each([
  ['no headers', hit('/a')],
  ['compression and no length', hit('/a', { encoding: 'br', headers: { 'content-type': 'text/css' } })],
  ['the length of its 304', hit('/a', { cache: 'revalidated', status: 304, headers: { 'content-length': '0' } })],
  ['others in one row', hit('/', { folded: { requests: 1, unknownRequests: 0 }, ...LENGTH })],
])('a cached file with %s leaves a first visit not known', (_name, cached) => {
  expect(firstVisit(cached)).toMatchObject({ transferBytes: 0, unknownRequests: 1 });
});

test('a file that this load downloaded and then took from the cache is as on a first visit', () => {
  expect(firstVisit(row('/a', 5000), hit('/a', LENGTH))).toBeUndefined();
});

test.each([
  ['Over budget by 398 kB', hit('/a', LENGTH)],
  ['Budget not known', hit('/a')],
  ['Within budget of 102 kB', hit('/a', { cachedBodyBytes: 5000 })],
])('in the browser a cached load can be "%s"', (words, cached) => {
  const result = checkFirstVisit(report([cached], { visit: 'warm' }), [total(100)]);
  expect(shortVerdict(result)).toBe(words);
  expect(result.judged).toBe('first-visit');
});

test('in the browser a later step leaves the load’s verdict as it was', () => {
  const rows = [row('/a', 5000, { step: 'load' }), row('/b', 500_000, { step: 'cart' })];
  const stepped = report(rows, { steps: withStepTotals([{ name: 'load' }, { name: 'cart' }], rows) });
  expect(checkFirstVisit(stepped, [total(100)])).toMatchObject({ verdict: 'under', judged: 'load' });
  expect(checkBudgets(stepped, [total(100)]).verdict).toBe('over');
});

const SITES = [
  { host: 'shop.example', ...total(1, '/cart') },
  { host: '*.blog.example', ...total(2) },
  { host: 'localhost:3000', ...total(3) },
  total(4),
];

test.each([
  ['https://shop.example/cart', 1],
  ['https://shop.example:8443/cart', 1],
  ['https://shop.example/', 4],
  ['https://myshop.example/cart', 4],
  ['https://blog.example/', 2],
  ['https://a.blog.example/', 2],
  ['http://localhost:3000/', 3],
  ['http://localhost:4000/', 4],
])('%s gets the budget of %i KiB', (url, kib) => {
  expect(budgetFor(SITES, url).resourceSizes[0].budget).toBe(kib);
});

test('a site’s budget.json is in Lighthouse’s format, and gives the same budgets', () => {
  const file = parseBudgets(JSON.parse(JSON.stringify(budgetsForFile(SITES, 'shop.example'))));
  expect(file).toEqual([total(4), total(1, '/cart')]);
});

test.each([
  [' Shop.Example ', 'shop.example'],
  ['https://shop.example:443/cart?x', 'shop.example'],
  ['*.Café.example', '*.xn--caf-dma.example'],
  ['localhost:3000', 'localhost:3000'],
])('the site "%s" is %s', (text, host) => expect(parseHost(text)).toBe(host));

test.each(['a b', 'a.example,b.example', 'shop.*', '*'])('the site "%s" is refused', (text) => {
  expect(() => parseHost(text)).toThrow('must be one host');
});

test('a budget from a page is for its host, with a tenth to spare over a first visit', () => {
  const cached = report([hit('/a', LENGTH)], { visit: 'unknown', url: `${PAGE}cart?user=1` });
  expect(budgetFromPage(cached)).toEqual({
    host: 'shop.example',
    wholeSegments: true,
    device: 'desktop',
    ...total(538, '/cart'),
  });
  expect(budgetFromPage(report([row('/a', null)]))).toBeNull();
  expect(budgetFromPage(report([page('/', { status: 500 })]))).toBeNull();
});

test('a budget for a whole site does not displace one for a part of it', () => {
  const budgets = withBudget(SITES, { host: 'shop.example', ...total(9, '/') });
  expect(budgetFor(budgets, `${PAGE}cart`)).toBe(SITES[0]);
  expect(budgetFor(budgets, PAGE).resourceSizes[0].budget).toBe(9);
});

const at = (path, device, rows = [row('/a', 100_000)]) => report(rows, { url: address(path), conditions: { device } });

test.each([
  ['/app', true],
  ['/app/', true],
  ['/app/cart', true],
  ['/app?tab=1', true],
  ['/apple-pie', false],
  ['/app.html', false],
  ['/', false],
])('a budget from /app on a phone judges %s there: %s, and so does its export', (path, judged) => {
  const budgets = [budgetFromPage(at('/app', 'mobile'))];
  expect(checkBudgets(at(path, 'mobile'), budgets) !== null).toBe(judged);
  expect(checkBudgets(at(path, 'desktop'), budgets)).toBeNull();
  const file = parseBudgets(budgetsForFile(budgets, 'shop.example', 'mobile'));
  expect(budgetFor(file, address(path)) !== undefined).toBe(judged);
  expect(budgetsForFile(budgets, 'shop.example', 'desktop')).toEqual([]);
});

test('a verdict names its path and device, and a budget that names no device keeps its wide meaning', () => {
  const scopeOf = (page, budget) => describeScope(checkBudgets(page, [budget]));
  expect(scopeOf(at('/app/a', 'mobile'), budgetFromPage(at('/app', 'mobile')))).toBe('shop.example/app on a phone');
  expect(scopeOf(at('/apple-pie', 'mobile'), { host: 'shop.example', ...total(1, '/app') })).toBe(
    'shop.example/app on any device',
  );
});

test('a budget that is set twice is there once, beside that of the other device', () => {
  const [phone, desktop] = ['mobile', 'desktop'].map((device) => budgetFromPage(at('/app', device)));
  expect([phone, phone, desktop].reduce(withBudget, [])).toEqual([phone, desktop]);
});

test('a page with part of it blocked offers no budget', () => {
  expect(
    budgetFromPage(report([row('/a', 100)], { conditions: { device: 'desktop', block: ['ads.test'] } })),
  ).toBeNull();
});

test('the icon is outside a new budget as it is outside the verdict, which says so where it shows', () => {
  const withIcon = (bytes) => at('/', 'desktop', [row('/a', 904_000), row('/icon.png', bytes, { purpose: 'favicon' })]);
  const budgets = [budgetFromPage(withIcon(107_000))];
  const result = checkFirstVisit(withIcon(107_000), budgets);
  expect(shortVerdict(result)).toBe('Within budget of 995 kB');
  expect(describeIcon(result)).toBe('904 kB is judged: budgets leave out the 107 kB icon.');
  expect(describeIcon(checkFirstVisit(withIcon(200), budgets))).toBeNull();
});

const [A, B, C] = [total(1, '/a'), total(2, '/b'), total(3, '/c')];
const OTHER_B = total(20, '/b');
const MY_B = total(200, '/b');

test.each([
  ['an addition keeps its place', [A, MY_B], [A, C, B], [A, C, MY_B]],
  ['a removal holds', [A, MY_B], [B], [MY_B]],
  ['a removal here holds too', [undefined, B], [A, B, C], [B, C]],
  ['a change elsewhere holds', [A, B], [A, OTHER_B], [A, OTHER_B]],
  ['a change on both sides keeps both, and this one wins', [A, MY_B], [A, OTHER_B], [A, OTHER_B, MY_B]],
])('when two views edit the budgets, %s', (_name, mine, stored, result) => {
  const drafts = mine.flatMap((budget, i) => (budget ? draftOf(budget, [A, B][i]) : []));
  expect(checked(withOutsideChanges(drafts, [A, B], stored))).toEqual(result);
});
