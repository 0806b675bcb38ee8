// The licences of the libraries that end up in a build. Vite's own list misses workers and classic scripts.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';

/** @import { Plugin } from 'vite' */

const PACKAGE_FOLDER = /^(.*node_modules\/(?:@[^/]+\/)?[^/]+)\//;

/** @param {string} folder */
const licencesIn = (folder) =>
  readdirSync(folder)
    .filter((file) => /^(licen[cs]e|copying|notice)(?!.*\.[cm]?[jt]s$)/i.test(file))
    .map((file) => readFileSync(join(folder, file), 'utf8').trim());

/**
 * `used` holds the folders that files were taken from: fonts and WebAssembly have licences of their own there.
 * @param {[string, Set<string>]} library
 */
function noticeOf([folder, used]) {
  const { name, version, license, author } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const texts = [...used].sort().flatMap(licencesIn);
  const terms = texts.join('\n\n') || `By ${author?.name ?? author ?? 'its authors'}, under the ${license} licence.`;
  return `${name} ${version} (${license})\n\n${terms}\n`;
}

/**
 * `collect()` is a plugin for every bundle of a build. `emit()` goes last in the outermost one, and writes the list
 * that `text()` gives.
 * @returns {{ collect(): Plugin, emit(): Plugin, text(): string }}
 */
export function libraryNotices() {
  /** @type {Map<string, Set<string>>} */
  const folders = new Map();
  const text = () => {
    const notices = [...new Set([...folders].map(noticeOf))].sort();
    return ['Weighbridge includes these libraries.\n', ...notices].join(`\n${'-'.repeat(72)}\n\n`);
  };
  return {
    text,
    collect: () => ({
      name: 'weighbridge:collect-libraries',
      apply: 'build',
      generateBundle(_options, bundle) {
        for (const file of Object.values(bundle)) {
          const ids =
            file.type === 'asset'
              ? file.originalFileNames
              : Object.entries(file.modules).flatMap(([id, { renderedLength }]) => (renderedLength > 0 ? id : []));
          for (const id of ids) {
            const path = resolve(id).replaceAll('\\', '/');
            const folder = !id.startsWith('\0') && PACKAGE_FOLDER.exec(path)?.[1];
            if (folder) folders.set(folder, (folders.get(folder) ?? new Set([folder])).add(dirname(path)));
          }
        }
      },
    }),
    emit: () => ({
      name: 'weighbridge:notices',
      apply: 'build',
      generateBundle() {
        this.emitFile({ type: 'asset', fileName: 'NOTICES.txt', source: text() });
      },
    }),
  };
}
