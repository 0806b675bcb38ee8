import { column } from '../../core/scripts/table';
import { formatBound, formatCount } from '../../core/units';
import type { Action } from './action';

interface Use {
  holds: string;
  bytes: number | null;
}

/** Keys and values as UTF-16, at two bytes a character. */
function webStorage(area: Storage): Use {
  let characters = 0;
  for (let i = 0; i < area.length; i++) {
    const key = area.key(i) ?? '';
    characters += key.length + (area.getItem(key)?.length ?? 0);
  }
  return { holds: formatCount(area.length, 'key'), bytes: characters * 2 };
}

/** Chrome gives an estimate only in a secure context, and leaves out the kinds that use nothing. */
async function onDisk(kind: 'indexedDB' | 'caches'): Promise<number | null> {
  const estimate = await navigator.storage?.estimate();
  return estimate ? (Reflect.get(estimate, 'usageDetails')?.[kind] ?? 0) : null;
}

const AREAS: Record<string, () => Use | Promise<Use>> = {
  'Local storage': () => webStorage(localStorage),
  'Session storage': () => webStorage(sessionStorage),
  IndexedDB: async () => ({
    holds: formatCount((await indexedDB.databases()).length, 'database'),
    bytes: await onDisk('indexedDB'),
  }),
  async 'Cache Storage'() {
    if (!isSecureContext) return { holds: 'needs https', bytes: 0 };
    const names = await caches.keys();
    let responses = 0;
    for (const name of names) responses += (await (await caches.open(name)).keys()).length;
    return {
      holds: `${formatCount(responses, 'response')} in ${formatCount(names.length, 'cache')}`,
      bytes: await onDisk('caches'),
    };
  },
};

export const storage: Action = async () => {
  const rows = await Promise.all(
    Object.entries(AREAS).map(async ([area, read]) => ({
      area,
      // The row tells the user that the page's origin may not use this storage.
      ...(await Promise.try(read).catch(() => ({ holds: 'could not be read', bytes: null }))),
    })),
  );
  const total = rows.reduce((sum, { bytes }) => sum + (bytes ?? 0), 0);
  return {
    summary: `${formatBound(
      total,
      rows.some(({ bytes }) => bytes === null),
    )} stored`,
    note: 'IndexedDB and Cache Storage are Chrome’s estimates, which pad responses from other origins.',
    columns: [column('area', 'Storage'), column('holds', 'Holds'), column('bytes', 'Size', 'bytes')],
    rows,
  };
};
