/** @import { Rolldown } from 'vite' */

const ENTRY = '/src/popup/main.tsx';

/**
 * @param {string} id
 * @param {Rolldown.ChunkingContext} graph
 * @param {Set<string>} seen
 * @returns {boolean}
 */
function loadsWithPopup(id, graph, seen = new Set()) {
  if (id.endsWith(ENTRY)) return true;
  if (seen.has(id)) return false;
  seen.add(id);
  return (graph.getModuleInfo(id)?.importers ?? []).some((importer) => loadsWithPopup(importer, graph, seen));
}

/**
 * Gathers the shared modules that the popup needs for its first paint into one chunk. Left alone, the bundler makes
 * a chunk for each set of pages that share a module, and every file delays the popup by about 2 ms.
 * @type {Rolldown.CodeSplittingOptions}
 */
export const popupChunks = {
  groups: [
    {
      debugName: 'shared',
      name: (id, graph) => (loadsWithPopup(id, graph) && !/\/src\/(popup|ui)\/|preact/.test(id) ? 'shared' : null),
    },
  ],
};
