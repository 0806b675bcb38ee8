// Lint, type check, unit tests and browser tests. The last line is "N passed, N failed".
// With --unit, only the unit tests, which need no build and no browser. With --long, only the longer tier.
// Other arguments go to vitest.
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { installPackages, run, setUp } from './setup.mjs';

const unitOnly = process.argv.includes('--unit');
const longOnly = process.argv.includes('--long');
const projects = unitOnly ? ['unit'] : longOnly ? ['long'] : ['unit', 'browser'];
const args = [
  ...projects.map((name) => `--project=${name}`),
  ...process.argv.slice(2).filter((word) => word !== '--unit' && word !== '--long'),
];
if (unitOnly) installPackages();
else await setUp();

/** @type {(path: string, ...words: string[]) => boolean} */
const tool = (path, ...words) => run(process.execPath, [`node_modules/${path}`, ...words]);
const checks =
  unitOnly || longOnly
    ? []
    : [tool('@biomejs/biome/bin/biome', 'check', '--error-on-warnings', '.'), tool('typescript/bin/tsc')];

const folder = mkdtempSync(join(tmpdir(), 'weighbridge-results-'));
const file = join(folder, 'results.json');
const reporters = ['--reporter=default', '--reporter=json', `--outputFile.json=${file}`];
const green = tool('vitest/vitest.mjs', 'run', ...reporters, ...args);
const { numPassedTests = 0, numFailedTests = 0 } = existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : {};
rmSync(folder, { recursive: true });

// A run can fail with no failed test: a file that does not load, or an error outside any test.
const failed = checks.filter((ok) => !ok).length + Math.max(numFailedTests, green ? 0 : 1);
console.log(`${numPassedTests} passed, ${failed} failed`);
process.exitCode = failed ? 1 : 0;
