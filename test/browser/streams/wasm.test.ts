import { expect, test } from 'vitest';
import { wasmModule } from '../../../src/cli/demo/payload-data';
import { jobs, site, startLab, wb } from './lab';

startLab();

const served = (content, type, holdAt) =>
  site.file('a.wasm', content, () => ({ headers: { 'content-type': type }, holdAt }));

test('a module shows its progress, then its times, sections, imports and exports', async () => {
  const { tabId } = await wb.openTab(site.page().url);
  const file = served(wasmModule(), 'application/wasm', 40);
  const id = await jobs.start('wasm', file.url, { tabId });
  const { progress } = await jobs.when(id, (job) => job.progress.bytesRead === 40 && job.progress.elapsedMs > 500);
  expect(progress.totalBytes).toBe(wasmModule().length);
  file.finish();
  const { host, results } = await jobs.ended(id);
  expect([host, results[0].sections.length]).toEqual(['page', 7]);
  expect(results[0]).toMatchObject({
    imports: [{ module: 'env', name: 'log', kind: 'function' }],
    exports: [{ name: 'add' }, { name: 'memory' }],
    findings: [],
  });
  expect(results[0].downloadMs).toBeGreaterThan(0);
});

test('a wrong type is a finding, and the module is never run', async () => {
  // Its start function is an endless loop.
  const spinning = Buffer.from('0061736d01000000010401600000030201000801000a0901070003400c000b0b', 'hex');
  expect((await jobs.run('wasm', served(spinning, 'text/plain').url)).results).toMatchObject([
    {
      sections: expect.arrayContaining([{ name: 'start', bytes: 1 }]),
      findings: [expect.stringContaining('text/plain')],
    },
  ]);
});

test('a module that is cut short fails', async () => {
  const { error } = await jobs.run('wasm', served(wasmModule().subarray(0, 50), 'application/wasm').url);
  expect(error).toContain('does not compile');
});
