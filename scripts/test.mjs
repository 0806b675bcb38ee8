// Lint, type check, unit tests and browser tests. Arguments go to vitest. The last line is "N passed, N failed".
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { run, setUp } from './setup.mjs';

await setUp();
const tool = (path, ...args) => run(process.execPath, [`node_modules/${path}`, ...args]);
const checks = [tool('@biomejs/biome/bin/biome', 'check', '--error-on-warnings', '.'), tool('typescript/bin/tsc')];

const folder = mkdtempSync(join(tmpdir(), 'weighbridge-results-'));
const file = join(folder, 'results.json');
const reporters = ['--reporter=default', '--reporter=json', `--outputFile.json=${file}`];
const green = tool('vitest/vitest.mjs', 'run', ...reporters, ...process.argv.slice(2));
const { numPassedTests = 0, numFailedTests = 0 } = existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : {};
rmSync(folder, { recursive: true });

// A run can fail with no failed test: a file that does not load, or an error outside any test.
const failed = checks.filter((ok) => !ok).length + Math.max(numFailedTests, green ? 0 : 1);
console.log(`${numPassedTests} passed, ${failed} failed`);
process.exitCode = failed ? 1 : 0;
