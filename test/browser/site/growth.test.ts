// A pull request's path: a real Vite build, a baseline, a new dependency, shards, and the comment.
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'vite';
import { beforeAll, test } from 'vitest';
import { weighbridge } from '../../support/cli';
import { temporaryFolder, writeFiles } from '../../support/temporary-folder';

const page = (name) => `<!doctype html><title>${name}</title><script type="module" src="/${name}.js"></script>`;
const cwd = temporaryFolder({
  'app/index.html': page('home'),
  'app/home.js': `import limit from 'p-limit'; globalThis.queue = limit(2);`,
  'app/editor.html': page('editor'),
  'app/editor.js': `document.title = 'Editor';`,
});
for (const name of ['acorn', 'p-limit', 'yocto-queue']) {
  cpSync(join('node_modules', name), join(cwd, 'app/node_modules', name), { recursive: true, dereference: true });
}

function buildApp(name) {
  const root = join(cwd, 'app');
  const rolldownOptions = { input: ['index.html', 'editor.html'].map((file) => join(root, file)) };
  const options = { outDir: join(cwd, name), sourcemap: true, rolldownOptions };
  return build({ root, configFile: false, logLevel: 'error', build: options });
}

const run = (...args) => weighbridge(args, { cwd });
const read = (name) => readFileSync(join(cwd, name), 'utf8');

let main;
let shards;
beforeAll(async () => {
  await buildApp('main');
  writeFiles(cwd, { 'app/editor.js': `import { parse } from 'acorn'; globalThis.parse = parse;` });
  await buildApp('branch');
  main = await run('weigh', 'main/', '--inspect', '--jobs', '2', '--json');
  writeFiles(cwd, { 'main.jsonl': main.stdout });
  const checks = ['--inspect', '--baseline', 'main.jsonl', '--max-growth', '10kB', '--json'];
  shards = await Promise.all(
    [1, 2, 3].map((i) => run('weigh', 'branch', '--shard', `${i}/3`, ...checks, '--markdown', `${i}.md`)),
  );
  writeFiles(cwd, Object.fromEntries(shards.map(({ stdout }, i) => [`shards/${i + 1}.jsonl`, stdout])));
});

test.concurrent('a folder’s pages are weighed as a host would send them, and say whose headers those were', ({
  expect,
}) => {
  expect(main.code).toBe(0);
  expect(main.lines.map(({ url }) => new URL(url).pathname)).toEqual(['/', '/editor.html']);
  expect(main.lines[0].requests.find(({ type }) => type === 'script')).toMatchObject({ status: 200, encoding: 'br' });
  expect(main.lines[0].notices.map(({ code }) => code)).toEqual(['served-folder']);
});

test.concurrent('the shard with the page that gained a dependency exits 1, and its Markdown names the package', ({
  expect,
}) => {
  const [home, editor, empty] = shards;
  expect(editor.code).toBe(1);
  expect(editor.lines[0].change.byPackage).toMatchObject([{ name: 'acorn', kind: 'added' }]);
  expect(read('2.md')).toMatch(/^## ❌ 1 page grew by more than 10.0 kB\n.*\| `acorn` \| \+1\d\d kB \| 1 \| added \|/s);
  expect(home.code).toBe(0);
  expect(read('1.md')).toMatch(/^## ✅ No change on 1 page\n/);
  expect(empty).toMatchObject({ code: 0, stdout: '', stderr: expect.stringContaining('has no pages') });
});

test.concurrent('compare takes the shards together', async ({ expect }) => {
  const outputs = ['--markdown', 'all.md', '--html', 'all.html'];
  const { code, stdout } = await run('compare', 'main.jsonl', 'shards', '--max-growth', '5%', ...outputs);
  expect(code).toBe(1);
  expect(stdout).toMatch(/^1 of 2 pages grew by more than 5%\..*No change on 1 other page.*acorn/s);
  expect(read('all.md')).toContain('`acorn`');
  expect(read('all.html')).toContain('"acorn"');
});

test.concurrent('weigh takes the shards together, and sums them up', async ({ expect }) => {
  const { code, stdout } = await run('weigh', ...[1, 2, 3].map((i) => `shards/${i}.jsonl`));
  expect(code).toBe(0);
  expect(stdout).toMatch(/Pages, the heaviest first\n.*\n {2}\/editor\.html +[\d.]+ kB +\d\n {2}\/ +[\d.]+ kB/);
});
