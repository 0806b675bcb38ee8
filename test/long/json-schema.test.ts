// What each command really prints fits the JSON Schema, and has no field that it lacks.
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { landscape } from '../../src/cli/demo/picture';
import { weighbridge } from '../support/cli';
import { file } from '../support/inspecting';
import { schemaErrors } from '../support/json-schema';
import { serve } from '../support/lab';
import { temporaryFolder } from '../support/temporary-folder';

const folder = temporaryFolder();
let site;
beforeAll(async () => {
  site = await serve(() => ({
    '/': '<script src="/asset?type=text/javascript&size=9000"></script><img src=/hills.png width=100><p>Hills',
    '/hills.png': file('image/png', landscape(400, 200, 1)),
  }));
});
afterAll(() => site.close());

test.each([
  ['report', 'requests', ['weigh', 'URL', '--inspect', '--coverage', '--step', 'scroll']],
  ['report', 'trial', ['fix', 'URL', '--out', join(folder, 'light'), '--device', 'desktop', '--network', 'cable']],
  ['failedPage', 'error', ['weigh', join(folder, 'missing.har')]],
  ['scriptResult', 'value', ['run', 'URL', '--eval', 'console.log(1); return new Set([1])']],
  ['scriptResult', 'error', ['run', 'URL', '--eval', 'throw new Error("No")']],
  ['streamJob', 'result', ['stream', 'hash', 'URL']],
  ['streamJob', 'error', ['stream', 'hash', join(folder, 'missing.bin')]],
])('a %s with %s', async (name, field, args) => {
  const { lines, stderr } = await weighbridge([...args.map((word) => (word === 'URL' ? site.url : word)), '--json']);
  expect(lines[0], stderr).toHaveProperty(field);
  expect(lines.flatMap((line) => schemaErrors(name, line))).toEqual([]);
});
