// Finding pages: a Vue Router build that the two commands of docs/guarding.md guard, and a server's own links.
import { readFileSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { build } from 'vite';
import { expect, test } from 'vitest';
import { weighbridge } from '../support/cli';
import { serve } from '../support/lab';
import { temporaryFolder, writeFiles } from '../support/temporary-folder';

const view = (text, imports = '') =>
  `import { h } from 'vue'; ${imports} export default { render: () => h('p', ${text}) };`;
const cwd = temporaryFolder({
  'index.html': '<!doctype html><title>Shop</title><div id="app"></div><script type="module" src="/main.js"></script>',
  'main.js': `import { createApp, h } from 'vue';
    import { createRouter, createWebHistory, RouterLink, RouterView } from 'vue-router';
    const routes = [
      { path: '/', component: { render: () => h('p', 'Home') } },
      { path: '/stats', component: () => import('./stats.js') },
      { path: '/unlinked', component: () => import('./unlinked.js') },
    ];
    const router = createRouter({ history: createWebHistory(import.meta.env.BASE_URL), routes });
    createApp({ render: () => [h(RouterLink, { to: '/stats' }, () => 'Stats'), h(RouterView)] }).use(router).mount('#app');`,
  'stats.js': view(`'Sales'`),
  'unlinked.js': view(`'Nothing leads here'`),
});
symlinkSync(resolve('node_modules'), join(cwd, 'node_modules'), 'junction');
const run = (...args) => weighbridge(args, { cwd });
const read = (name) => readFileSync(join(cwd, name), 'utf8');

test('the commands in docs/guarding.md fail an app under a base path whose lazy route grew, and name the package', async () => {
  const [first, second] = readFileSync('docs/guarding.md', 'utf8')
    .match(/^weighbridge weigh .*/gm)
    .map((line) =>
      line
        .replace(/ [>#].*/, '')
        .trim()
        .split(' ')
        .slice(1),
    );
  const define = { 'process.env.NODE_ENV': '"production"' };
  const buildApp = () =>
    build({ root: cwd, base: '/shop/', define, configFile: false, logLevel: 'error', build: { sourcemap: true } });
  await buildApp();
  const main = await run(...first);
  expect(
    main.lines.map(({ url }) => new URL(url).pathname),
    main.stderr,
  ).toEqual(['/shop/', '/shop/stats']);
  expect(main.stderr).toMatch(/1 script or style sheet that no page of this run loaded: assets\/unlinked-/);

  writeFiles(cwd, {
    'main.jsonl': main.stdout,
    'stats.js': view(`parse('1', { ecmaVersion: 5 }).type`, `import { parse } from 'acorn';`),
  });
  await buildApp();
  const branch = await run(...second);
  expect(branch.code, branch.stderr).toBe(1);
  expect(read('comment.md')).toMatch(
    /^## ❌ 1 of 2 pages grew by more than 10.0 kB\n.*`\/shop\/stats`.*\| `acorn` \|.*unlinked/s,
  );
}, 180_000);

test('a crawl loads each page once on each device, follows no link that it should not, and saves what it found', async () => {
  const asked = [];
  const noting = (body, headers) => (request, response) => {
    asked.push(request.url);
    response.writeHead(200, { 'content-type': 'text/html', ...headers }).end(body);
  };
  const site = await serve(() => ({
    '/': noting(`<link rel=icon href=data:,><a href="/?utm_source=x#top">Top</a><a href=/bye>Sign out</a><a href=/export>Export</a>
      <a href=/ad rel="sponsored nofollow">Ad</a><div></div><script>
      document.querySelector('div').attachShadow({ mode: 'open' }).innerHTML = '<a href="#/cart">Cart</a>';
      if (location.hash) fetch('/asset?size=50000').then((response) => response.blob())</script>`),
    '/export': noting('a,b', { 'content-disposition': 'attachment' }),
    '/bye': noting(''),
    '/ad': noting(''),
  }));
  const files = ['--write-urls', 'pages.txt', '--write-budget', 'budget.json'];
  const crawled = await run(
    'weigh',
    site.url,
    '--crawl',
    '--device',
    'mobile',
    '--device',
    'desktop',
    ...files,
    '--json',
  );
  site.close();
  expect(crawled.code, crawled.stderr).toBe(0);
  expect(
    crawled.lines.map(({ url, conditions, totals }) => [url, conditions.device, totals.transferBytes > 50_000]),
  ).toEqual(
    ['desktop', 'mobile'].flatMap((device) => [
      [site.url, device, false],
      [`${site.url}#/cart`, device, true],
    ]),
  );
  expect(asked.sort()).toEqual(['/', '/', '/', '/', '/export']);
  expect(crawled.stderr).toMatch(
    /left out 3 links: 1 that may sign out or delete \(\/bye\); 1 marked nofollow.*\/export/,
  );
  expect(read('pages.txt')).toBe(`${site.url}\n${site.url}#/cart\n`);

  writeFiles(cwd, { 'both.jsonl': crawled.stdout });
  const checked = await run(
    'weigh',
    'both.jsonl',
    '--budget',
    'budget.json',
    '--baseline',
    'both.jsonl',
    '--max-growth',
    '0',
  );
  expect(checked).toMatchObject({ code: 0, stdout: expect.stringContaining('4 pages within budget') });
}, 180_000);
