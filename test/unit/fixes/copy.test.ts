import {
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { brotliDecompressSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { checkOut, openDraft } from '../../../src/cli/fix/out-folder';
import { readSourceFolder, writeCopy } from '../../../src/cli/fix/source-folder';
import { temporaryFolder, writeFiles } from '../../support/temporary-folder';

const root = temporaryFolder({ 'outside.css': 'outside' });
const at = (...names) => join(root, ...names);
const read = (...names) => readFileSync(at(...names), 'utf8');
const changing = (texts) => new Map(Object.entries(texts).map(([name, text]) => [name, async () => Buffer.from(text)]));

test('a copy writes through no link, and renews or drops compressed twins', async () => {
  writeFiles(at('site'), { 'v2/a.css': 'old', 'v2/a.css.br': 'old', 'v2/a.css.zst': 'old', '.htaccess': 'hidden' });
  const links = { 'site/latest': 'v2', 'site/b.css': at('site/v2/a.css'), 'site/out.css': '../outside.css' };
  for (const [name, target] of Object.entries({ ...links, 'site/v2/up': '..', 'site/gone': 'nowhere' }))
    symlinkSync(target, at(name));
  const source = await readSourceFolder(at('site'));
  const remarks = await writeCopy(source, at('deep/copy'), changing({ 'latest/a.css': 'new', 'b.css': 'other' }));

  expect([read('site/v2/a.css'), read('deep/copy/v2/a.css'), read('deep/copy/latest/a.css')]).toEqual([
    'old',
    'old',
    'new',
  ]);
  expect(String(brotliDecompressSync(readFileSync(at('deep/copy/latest/a.css.br'))))).toBe('new');
  expect(existsSync(at('deep/copy/latest/a.css.zst'))).toBe(false);
  expect([read('deep/copy/out.css'), read('deep/copy/v2/up/b.css'), read('deep/copy/.htaccess')]).toEqual([
    'outside',
    'other',
    'hidden',
  ]);
  expect(lstatSync(at('deep/copy/gone')).isSymbolicLink()).toBe(true);
  expect([...source.remarks, ...remarks].map((text) => text.split(' ')[0])).toEqual(['out.css', 'latest/a.css.zst']);
});

test('a source that changes meanwhile is refused', async () => {
  writeFiles(at('built'), { 'a.js': 'one' });
  const source = await readSourceFolder(at('built'));
  writeFileSync(at('built/a.js'), 'another');
  await expect(writeCopy(source, at('mixed'), new Map())).rejects.toThrow('a.js changed in the source');
});

test('a folder inside the source is refused under any name, and a neighbour with a longer name is not', () => {
  mkdirSync(at('dist'));
  symlinkSync(at('dist'), at('alias'));
  expect(() => checkOut(at('alias/new/deep'), [at('dist')])).toThrow('It lies inside');
  expect(() => checkOut(at('dist'), [at('alias')])).toThrow('It lies inside');
  expect(() => checkOut(at('outside.css/new'), [])).toThrow('cannot write');
  checkOut(at('dist-light'), [at('dist')]);
});

test('a draft shows only when it is finished, and an empty folder that was there stays', () => {
  mkdirSync(at('empty'));
  const { ino } = statSync(at('empty'));
  for (const out of ['empty', 'a/b/c']) {
    const before = readdirSync(root).concat(readdirSync(at('empty')));
    const [dropped, kept] = [() => {}, (draft) => draft.finish()].map((end) => () => {
      const draft = openDraft(at(out));
      writeFileSync(join(draft.path, 'index.html'), 'page');
      end(draft);
      draft.discard();
    });
    dropped();
    expect(readdirSync(root).concat(readdirSync(at('empty')))).toEqual(before);
    kept();
    expect(readdirSync(at(out))).toEqual(['index.html']);
  }
  expect(statSync(at('empty')).ino).toBe(ino);
});
