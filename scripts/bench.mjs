// The benchmark shares its TypeScript harness with the tests, and Node 20 cannot run that by itself.
import { runnerImport } from 'vite';

await import('./build.mjs');
await runnerImport('./test/bench/main.ts');
