// Writes build/types: for each entry of the package, the declarations that it uses, in one file.
// The package has no dependencies, so its types can name only its peer.
// The bundlers that do this need Node 22 or TypeScript 6.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, relative } from 'node:path';
import { runnerImport } from 'vite';

const OUTPUT = 'build/types';
/** The entries in src/cli, with the package that each may import. */
const ENTRIES = { library: '', playwright: '@playwright/test' };
const folder = mkdtempSync(join(tmpdir(), 'weighbridge-types-'));
/** The compiler starts each top-level statement on a new line, after its comment, and indents all else. */
const STATEMENT =
  /^(?:\/\*\*(?:(?!\*\/).)*\*\/\n)?(?:import|export|declare|interface|type)\b[^\n]*\n(?:[ })\]>][^\n]*\n)*/gms;
const DECLARED_NAME = /^(?:export )?(?:declare )?(?:interface|type|const|function|class) (\w+)/;

/** @param {string} text */
const withoutComments = (text) => text.replace(/\/\*\*.*?\*\/\n?/gs, '');

/**
 * The recording options' types are inferred from their schemas, so they are written out from the registries.
 * @returns {Promise<Record<string, string>>}
 */
async function optionTypes() {
  /** @type {{ module: typeof import('../src/core/options/registry') }} */
  const { module: registry } = await runnerImport('./src/core/options/registry.ts');
  const fields = registry.optionsOfferedBy('command').map(([name, { help, schema }]) => {
    const type = schema.expects.replace(/\bArray\b/, 'readonly string[]').replace(/^\((.*)\)$/, '$1');
    return `    /** ${help.replaceAll('*/', '*\\/')} */\n    ${name}?: ${type};\n`;
  });
  /** @type {{ module: typeof import('../src/core/gatherers/registry') }} */
  const { module: gatherers } = await runnerImport('./src/core/gatherers/registry.ts');
  const names = Object.keys(gatherers.GATHERERS).map((name) => `'${name}'`);
  return {
    GivenOptions: `interface GivenOptions {\n${fields.join('')}}\n`,
    GathererName: `type GathererName = ${names.join(' | ')};\n`,
  };
}

/**
 * A file's declarations by name, and the module that each imported name comes from.
 * @param {string} path
 */
function readDeclarations(path) {
  /** @type {Map<string, string>} */
  const declared = new Map();
  /** @type {Map<string, string>} */
  const imported = new Map();
  /** @type {string[]} */
  const exported = [];
  // The compiler skips a file with an inferred type that it cannot name. Its interfaces read the same in the source.
  const file = existsSync(path) ? path : relative(folder, path).replace(/\.d\.ts$/, '.ts');
  for (const [statement] of readFileSync(file, 'utf8').matchAll(STATEMENT)) {
    const code = withoutComments(statement);
    const name = DECLARED_NAME.exec(code)?.[1];
    const listed = /\{(.*)\}|\* as (\w+)/s.exec(code)?.slice(1).join('') ?? '';
    const names = name ? [name] : (listed.replace(/\btype /g, '').match(/\w+/g) ?? []);
    const source = / from ['"](.*)['"]/.exec(code)?.[1];
    if (name) declared.set(name, (declared.get(name) ?? '') + statement.replace(/^export /m, ''));
    else if (source) for (const each of names) imported.set(each, source);
    if (code.startsWith('export')) exported.push(...names);
  }
  return { declared, imported, exported };
}

const written = await optionTypes();
/** @type {Map<string, { path: string, text: string }>} */
const used = new Map();
/** @type {Set<string>} */
const ofPeer = new Set();

/**
 * Adds what `name` means in a file, and all that this uses in turn. Other words are keywords, fields or globals.
 * @param {string} name
 * @param {string} path
 * @param {string} peer
 */
function use(name, path, peer) {
  const { declared, imported } = readDeclarations(path);
  const source = imported.get(name);
  if (source === peer) return void ofPeer.add(name);
  if (source && !source.startsWith('.')) throw new Error(`The library’s types need the package ${source}, in ${path}.`);
  if (source) return use(name, join(dirname(path), `${source}.d.ts`), peer);
  if (!declared.has(name) || used.get(name)?.path === path) return;
  if (used.has(name)) throw new Error(`Two of the library’s types are called ${name}. Rename the one in ${path}.`);
  const text = written[name] ?? declared.get(name) ?? '';
  used.set(name, { path, text });
  if (/\bimport\(/.test(text)) throw new Error(`The library’s types need an annotation on ${name}, in ${path}.`);
  const code = withoutComments(text).replace(/'[^']*'|"[^"]*"|\w+\??:|\.\w+/g, '');
  for (const word of new Set(code.match(/\w+/g))) use(word, path, peer);
}

try {
  const flags = ['--noEmit', 'false', '--noCheck', '--declaration', '--emitDeclarationOnly', '--rootDir', '.'];
  const compiler = ['node_modules/typescript/bin/tsc', ...flags, '--outDir', folder];
  spawnSync(process.execPath, compiler, { stdio: 'ignore' });
  mkdirSync(OUTPUT, { recursive: true });
  for (const [entryName, peer] of Object.entries(ENTRIES)) {
    used.clear();
    ofPeer.clear();
    const entry = join(folder, `src/cli/${entryName}.d.ts`);
    const exported = [...new Set(readDeclarations(entry).exported)];
    for (const name of exported) use(name, entry, peer);
    const imports = peer ? [`import type { ${[...ofPeer].join(', ')} } from '${peer}';\n`] : [];
    const texts = [...imports, ...[...used.values()].map(({ text }) => text)];
    writeFileSync(`${OUTPUT}/${entryName}.d.ts`, `${texts.join('\n')}\nexport { ${exported.join(', ')} };\n`);
  }
} finally {
  rmSync(folder, { recursive: true });
}
