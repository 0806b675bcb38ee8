// Writes the JSON Schema that the package exports as weighbridge/schema.json.
import { mkdirSync, writeFileSync } from 'node:fs';
import { runnerImport } from 'vite';

/** @type {{ module: typeof import('../src/cli/json-schema') }} */
const { module } = await runnerImport('./src/cli/json-schema.ts');
mkdirSync('build/types', { recursive: true });
writeFileSync('build/types/schema.json', `${JSON.stringify(module.jsonSchema(), null, 2)}\n`);
