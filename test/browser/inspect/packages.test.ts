// The command on a real bundle, with its source map hidden, absent or behind a sign-in.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { summaryTables } from '../../../src/core/formats/site-tables';
import { weighbridge } from '../../support/cli';
import { file, findingOf } from '../../support/inspecting';
import { serve } from '../../support/lab';
import { DASHBOARD, realBundle } from '../../support/real-bundle';
import { bundleOf, codeOf } from '../../support/source-maps';
import { temporaryFolder, writeFiles } from '../../support/temporary-folder';

const folder = temporaryFolder({ 'empty/notes.txt': '' });
const gzipped = (code) => file('text/javascript', gzipSync(code), { 'content-encoding': 'gzip' });
const small = (name) => bundleOf([[`node_modules/${name}/index.js`, codeOf(3000, name.length)]]);
const ID = '85314830-023f-4cf1-a267-535f4e37bb17';
const SIGN_IN = { 'x-token': 'letmein', cookie: 'session=1', authorization: `Basic ${btoa('ann:secret')}` };
const signedIn = (route) => (request, response) =>
  Object.entries(SIGN_IN).every(([name, value]) => request.headers[name] === value)
    ? route(request, response)
    : response.writeHead(401, { 'www-authenticate': 'Basic realm=shop' }).end();
const ICONS = 'node_modules/@fortawesome/fontawesome-free/js/all.min.js';

let site;
let bundle;
beforeAll(async () => {
  bundle = await realBundle(DASHBOARD);
  writeFiles(folder, {
    'build/assets/app.js.map': bundle.map,
    'build/x1.map': JSON.stringify({ ...small('by-id').map, debugId: ID }),
  });
  const app = '<body><script type=module src=/app.js></script>';
  site = await serve(() => ({
    '/': app,
    '/stats': app,
    '/app.js': gzipped(bundle.code),
    '/members': signedIn(
      file(
        'text/html',
        `<link rel=icon href=data:,>${app}<script src=/tagged.js></script><script src=/private.js></script>`,
      ),
    ),
    '/tagged.js': gzipped(`${small('by-id').code}\n//# debugId=${ID}`),
    '/private.js': gzipped(`${small('members').code}\n//# sourceMappingURL=/maps/private.map`),
    '/maps/private.map': signedIn(file('application/json', JSON.stringify(small('members').map))),
    '/icons': '<i class="fa-solid fa-house"></i><i class="fa-solid fa-user"></i><script src=/all.min.js></script>',
    '/all.min.js': gzipped(readFileSync(ICONS)),
  }));
});
afterAll(() => site.close());

const named = ({ requests }, name) => requests.find(({ url }) => url.endsWith(name));

test('with no map, heavy packages are named with their wire bytes, and so is the page that runs one', async () => {
  const urls = ['', 'stats', 'icons'].map((path) => site.url + path);
  const { lines } = await weighbridge(['weigh', ...urls, '--inspect', '--coverage', '--json']);
  const [home, stats, icons] = urls.map((url) => lines.find((line) => line.url === url));
  expect(home.findings.find(({ id }) => id === 'heavy-packages').fix).toMatch(
    /^(?=.*moment)(?=.*lodash)(?=.*chart\.js)/,
  );
  const lean = await realBundle(DASHBOARD.replace("import moment from 'moment';", ''));
  const dropped = gzipSync(bundle.code).length - gzipSync(lean.code).length;
  const moment = named(home, 'app.js').libraries.find(({ name }) => name === 'moment');
  expect(Math.abs(moment.wireBytes / dropped - 1)).toBeLessThan(0.05);
  expect(findingOf(home, 'unused-code').savings[0].note).toMatch(/: [89]\d% of chart\.js/);
  expect(findingOf(icons, 'heavy-packages').savings[0].note).toMatch(/icons, of which the page shows 2$/);
  expect(summaryTables([home, stats], { budgets: new Map() }).at(-1).rows).toEqual([
    ['chart.js', expect.stringMatching(/kB$/), ['/'], '/stats'],
  ]);
});

test('maps come from a folder and from behind the sign-in, and show what only a step ran', async () => {
  const { lines } = await weighbridge([
    ...['weigh', `${site.url.replace('//', '//ann:secret@')}members`, '--json', '--maps', join(folder, 'build')],
    ...['--header', 'X-Token: letmein', '--cookie', 'session=1', '--coverage', '--step', 'stats=draw()'],
  ]);
  const largest = ['app.js', 'tagged.js', 'private.js'].map((name) => named(lines[0], name).contents?.[0].name);
  expect(largest).toEqual(['chart.js', 'by-id', 'members']);
  expect(findingOf(lines[0], 'heavy-packages').fix).toMatch(/^Load chart\.js with import\(\)/);
});

test.each([
  ['gone', 'There is no such folder'],
  ['empty', 'found no .map file'],
])('--maps with a folder that is %s is refused', async (name, words) => {
  const { code, stderr } = await weighbridge(['weigh', site.url, '--maps', join(folder, name)]);
  expect([code, stderr]).toEqual([2, expect.stringContaining(words)]);
});
