// The exit status of a comparison, through the built command. These need no browser.
import { test } from 'vitest';
import { weighbridge } from '../../support/cli';
import { report, row } from '../../support/reports';
import { temporaryFolder } from '../../support/temporary-folder';

const page = (url, bytes, fields) => JSON.stringify(report([row(url, bytes)], { url, ...fields }));
const lines = (...each) => `${each.join('\n')}\n`;
const [A, B] = ['http://localhost:2/a', 'http://localhost:2/b'];
const cwd = temporaryFolder({
  'main.jsonl': lines(page('https://shop.example/a', 5000), page('https://shop.example/b', 5000)),
  'noise.jsonl': lines(page(A, 5032), page('http://localhost:2/new', 90_000)),
  'bound.jsonl': lines(page(A, null)),
  'failed.jsonl': lines(page(A, 5000), JSON.stringify({ url: B, mode: 'exact', error: { message: 'It crashed.' } })),
  'other.jsonl': lines(page('http://localhost:2/other', 5000)),
});
const run = (...args) => weighbridge(args, { cwd });

test.concurrent.for([
  ['noise.jsonl', 0, /New pages.*\/new.*Missing pages.*\/b/s],
  ['bound.jsonl', 2, /Growth not known\. The later total is a lower bound/],
  ['failed.jsonl', 2, /\/b: It crashed/],
  ['other.jsonl', 2, /No page is in the baseline/],
])('%s against the baseline exits %i, from weigh and from compare', async ([file, status, message], { expect }) => {
  for (const args of [
    ['compare', 'main.jsonl', file],
    ['weigh', file, '--baseline', 'main.jsonl'],
  ]) {
    const { code, stdout, stderr } = await run(...args, '--max-growth', '0');
    expect(code, args[0]).toBe(status);
    expect(stdout + stderr, args[0]).toMatch(message);
  }
});

test.concurrent('compare --json has a line for each page of either side', async ({ expect }) => {
  expect((await run('compare', 'main.jsonl', 'noise.jsonl', '--json')).lines).toMatchObject([
    { url: A, status: 'compared', change: { bytes: 32, withinNoise: true } },
    { status: 'new', change: null },
    { url: 'https://shop.example/b', status: 'missing' },
  ]);
});

test.concurrent.for([
  [['compare', 'main.jsonl'], 'Name the earlier and the later'],
  [['compare', 'main.jsonl', 'noise.jsonl', 'bound.jsonl'], 'put them in a folder'],
  [['compare', 'main.jsonl', 'noise.jsonl', '--markdown', 'main.jsonl'], 'already reads or writes'],
])('%j is refused', async ([args, advice], { expect }) => {
  expect(await run(...args)).toMatchObject({ code: 2, stdout: '', stderr: expect.stringContaining(advice) });
});
