// Imports run one way and never in a circle, those of types included.
import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { expect, test } from 'vitest';

/** The folders of `src` that others share. Each may import those before it. Any other folder is a context. */
const SHARED = ['core', 'bridge', 'script-runner', 'ui'];
/** The folders of `core`. Each may import those before it, and the loose files of `core`. */
const CORE = [
  'report',
  'values',
  'streams',
  'counting',
  'fixes',
  'inspect',
  'gatherers',
  'scripts',
  'options',
  'overrides',
  'findings',
  'budgets',
  'comparison',
  'trial',
  'site',
  'formats',
];

const files = readdirSync('src', { recursive: true })
  .map((file) => file.replaceAll('\\', '/'))
  .filter((file) => /\.tsx?$/.test(file));

const importsOf = (file) =>
  Array.from(readFileSync(`src/${file}`, 'utf8').matchAll(/(?:from |import\(|import )'(\.[^'?]*)'/g), ([, path]) =>
    posix.join(posix.dirname(file), path),
  ).flatMap((path) => [path, `${path}.ts`, `${path}.tsx`].find((each) => files.includes(each)) ?? []);

const graph = new Map(files.map((file) => [file, importsOf(file)]));
const imports = [...graph].flatMap(([from, targets]) => targets.map((to) => ({ from, to })));

/** Whether a file in the folder `from` may import one in `to`. A folder that is not in `order` stands above all of it. */
const allows = (order, from, to) =>
  from === to || (order.includes(to) && (!order.includes(from) || order.indexOf(to) < order.indexOf(from)));

test('no context imports another, and shared folders import only those below them', () => {
  expect(imports.length).toBeGreaterThan(files.length);
  const across = imports.filter(({ from, to }) => !allows(SHARED, from.split('/')[0], to.split('/')[0]));
  // The command calls its page's functions by name, and takes only their types from it.
  const takesOnlyTypes = ({ from, to }) =>
    from.startsWith('cli/') &&
    to.startsWith('command-page/') &&
    !/^import (?!type )[^;]*command-page/m.test(readFileSync(`src/${from}`, 'utf8'));
  expect(across.filter((each) => !takesOnlyTypes(each))).toEqual([]);
});

test('the folders of core depend one way', () => {
  const folderOf = (file) => /^core\/([^/]+)\//.exec(file)?.[1];
  expect(files.map(folderOf).filter((folder) => folder && !CORE.includes(folder))).toEqual([]);
  const between = imports.filter(({ from, to }) => from.startsWith('core/') && folderOf(to));
  // A loose file may know the report's model, and no other folder.
  expect(between.filter(({ from, to }) => !allows(CORE, folderOf(from) ?? CORE[0], folderOf(to)))).toEqual([]);
});

test('no import leads back to the file that it started from', () => {
  const cleared = new Set();
  const circles = [];
  function visit(file, path) {
    if (path.includes(file)) return void circles.push([...path.slice(path.indexOf(file)), file].join(' -> '));
    if (cleared.has(file)) return;
    for (const next of graph.get(file)) visit(next, [...path, file]);
    cleared.add(file);
  }
  for (const file of files) visit(file, []);
  expect(circles).toEqual([]);
});
