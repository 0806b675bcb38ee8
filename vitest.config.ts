import { createRequire } from 'node:module';
import { availableParallelism, totalmem } from 'node:os';
import { defineConfig } from 'vitest/config';
import { BaseSequencer, type TestSpecification } from 'vitest/node';

/** A browser test mostly waits, so there are more files at once than cores. Each takes up to a gigabyte. */
const FILES_AT_ONCE = Math.max(1, Math.floor(Math.min(availableParallelism() + 1, totalmem() / 1.5e9, 8)));

/** These start first, so that none is left running alone at the end. Vitest orders the rest by size or last duration. */
const SLOWEST: string[] = [
  'weight/accuracy',
  'weight/command',
  'weight/faults',
  'scripts/routes',
  'scripts/view',
  'streams/view',
  'streams/faults',
  'streams/tasks',
  'weight/load-end',
  'weight/profile',
  'inspect/responses',
  'dev-server',
];

/** Its entry for `import` fetches its WebAssembly, which Node cannot do from a file. */
const alias = { 'brotli-wasm': createRequire(import.meta.url).resolve('brotli-wasm') };

const IN_BROWSER = {
  alias,
  isolate: false,
  sequence: { groupOrder: 1 },
  testTimeout: 120_000,
  hookTimeout: 120_000,
  expect: { poll: { timeout: 30_000, interval: 50 } },
};

class SlowestFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const isSlow = ({ moduleId }: TestSpecification): boolean =>
      SLOWEST.some((name) => moduleId.endsWith(`/browser/${name}.test.ts`));
    return (await super.sort(files)).sort((a, b) => Number(isSlow(b)) - Number(isSlow(a)));
  }
}

export default defineConfig({
  test: {
    maxWorkers: FILES_AT_ONCE,
    sequence: { sequencer: SlowestFirst },
    // Files share a process, since loading Playwright or core anew takes a second each time.
    projects: [
      {
        test: {
          name: 'unit',
          alias,
          include: ['test/unit/**/*.test.ts'],
          isolate: false,
          testTimeout: 30_000,
        },
      },
      { test: { name: 'browser', include: ['test/browser/**/*.test.ts'], ...IN_BROWSER } },
      { test: { name: 'long', include: ['test/long/**/*.test.ts'], ...IN_BROWSER, testTimeout: 600_000 } },
    ],
  },
});
