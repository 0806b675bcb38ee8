// The manual's walkthrough, with its commands run by a shell as the page gives them.
import { spawnSync } from 'node:child_process';
import { chmodSync, readFileSync, symlinkSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { schemaErrors } from '../support/json-schema';
import { temporaryFolder } from '../support/temporary-folder';

const cwd = temporaryFolder({
  'bin/weighbridge': `#!/bin/sh\nexec "${process.execPath}" "${resolve('build/cli/main.js')}" "$@"\n`,
});
const read = (name) => readFileSync(join(cwd, name), 'utf8');

function shell(commands) {
  const env = { ...process.env, PATH: join(cwd, 'bin') + delimiter + process.env.PATH };
  return spawnSync('sh', ['-ec', commands], { cwd, env, encoding: 'utf8' });
}

const NUMBER = /\d+(?:\.\d+)?/g;
const wordsOf = (line) => line.replace(NUMBER, '0').replace(/\s+/g, ' ').trim();
/** Encoders and browsers differ a little between versions, so a figure may be off by a tenth. */
const readsAs = (shown) => (printed) =>
  wordsOf(printed) === wordsOf(shown) &&
  (shown.match(NUMBER) ?? []).every((figure, i) => Math.abs(printed.match(NUMBER)[i] - figure) <= figure / 10);

test('each command prints what the walkthrough shows, and only the last one fails', { timeout: 1_200_000 }, () => {
  chmodSync(join(cwd, 'bin/weighbridge'), 0o755);
  symlinkSync(resolve('node_modules'), join(cwd, 'node_modules'));
  const blocks = [
    ...readFileSync('docs/walkthrough.md', 'utf8').matchAll(/```sh\n(.*?)```(?:\s+```text\n(.*?)```)?/gs),
  ];
  for (const [i, [, commands, shown = '']] of blocks.entries()) {
    const { status, stdout, stderr } = shell(commands);
    expect(status, `${commands}${stderr}`).toBe(i === blocks.length - 1 ? 1 : 0);
    const missing = shown.split('\n').filter((line) => line && !stdout.split('\n').some(readsAs(line)));
    expect.soft(missing, `${commands}${stdout}`).toEqual([]);
  }
  expect(read('report.html')).toContain('Weighbridge');
  expect(read('light.FIXES.md')).toContain('bg-masthead.jpg');
  expect(read('comment.md')).toContain('.jpg');
  expect(schemaErrors('report', JSON.parse(read('main.jsonl')))).toEqual([]);
});
