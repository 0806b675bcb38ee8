// node scripts/record-events.mjs [page ...], after a build: records again the events that unit tests replay.
import { runnerImport } from 'vite';

await runnerImport('./test/support/record-events.ts');
