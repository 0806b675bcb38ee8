// A small site with something of each kind to fix, for the tests of the command.
import { createHash } from 'node:crypto';
import { lstatSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

export const PHOTO = readFileSync('node_modules/startbootstrap-creative/dist/assets/img/portfolio/thumbnails/1.jpg');
export const HEAD =
  '<!doctype html><meta charset=utf-8><meta name=viewport content="width=device-width"><link rel=icon href=data:,>';
export const WORDY = '/* A comment that minifying takes out, and that makes the file worth the trouble. */\n'.repeat(
  60,
);

/** The hash of every file in a folder, by its path. */
export const contentsOf = (folder) =>
  Object.fromEntries(
    readdirSync(folder, { recursive: true })
      .filter((name) => lstatSync(join(folder, name)).isFile())
      .map((name) => [
        name.replaceAll('\\', '/'),
        createHash('sha256')
          .update(readFileSync(join(folder, name)))
          .digest('hex'),
      ]),
  );
