import { type DBSchema, type IDBPDatabase, type IDBPTransaction, openDB } from 'idb';
import { entryOf, type HistoryEntry, latestFirst, overCap } from '../core/comparison/history-entry';
import { messageOf } from '../core/errors';
import { atRest } from '../core/report/inspection-state';
import { REPORT_FORMAT_VERSION, type Report } from '../core/report/report';

interface Schema extends DBSchema {
  entries: { key: string; value: HistoryEntry };
  reports: { key: string; value: Report };
}
type Transaction = IDBPTransaction<Schema, ['entries', 'reports'], 'readwrite'>;

const NAME = 'history';
const VERSION = 1;
const NEWER = 'The history comes from a newer Weighbridge. Update the extension to open it.';
const ADVICE: Record<string, string> = {
  QuotaExceededError: 'Storage is full, so nothing was saved. Delete some reports or free disk space, and try again.',
  VersionError: NEWER,
};

/** Opens the database for one piece of work, so that no idle page or worker holds up a later upgrade. */
async function withDatabase<Result>(use: (database: IDBPDatabase<Schema>) => Promise<Result>): Promise<Result> {
  let database: IDBPDatabase<Schema> | undefined;
  try {
    database = await openDB<Schema>(NAME, VERSION, {
      upgrade(fresh) {
        fresh.createObjectStore('entries', { keyPath: 'id' });
        fresh.createObjectStore('reports', { keyPath: 'id' });
      },
    });
    return await use(database);
  } catch (error) {
    throw new Error(ADVICE[(error as Error).name] ?? `The history could not be used (${messageOf(error)}). Try again.`);
  } finally {
    database?.close();
  }
}

/** All of a change happens or none of it, and then every open page hears of it. */
const change = <Result>(work: (transaction: Transaction) => Promise<Result>): Promise<Result> =>
  withDatabase(async (database) => {
    const transaction = database.transaction(['entries', 'reports'], 'readwrite');
    const [result] = await Promise.all([work(transaction), transaction.done]);
    const channel = new BroadcastChannel(NAME);
    channel.postMessage(null);
    channel.close();
    return result;
  });

const remove = (transaction: Transaction, ids: readonly string[]): Promise<unknown> =>
  Promise.all(
    ids.flatMap((id) => [transaction.objectStore('entries').delete(id), transaction.objectStore('reports').delete(id)]),
  );

/**
 * Answers with the number of older reports that had to make room. A running inspection is kept as an interrupted one
 * until its results are added, since the browser may close first.
 */
export const saveReports = (reports: readonly Report[]): Promise<number> =>
  change(async (transaction) => {
    const entries = transaction.objectStore('entries');
    for (const report of reports.map(atRest)) {
      const pinned = (await entries.get(report.id))?.pinned ?? false;
      await entries.put(entryOf(report, pinned));
      await transaction.objectStore('reports').put(report);
    }
    const dropped = overCap(await entries.getAll()).map(({ id }) => id);
    await remove(transaction, dropped);
    return dropped.length;
  });

/** Changes a recording's report and the snapshots of it, whose ids start with its own. */
export async function updateReports(id: string, update: (report: Report) => Report): Promise<void> {
  const ids = IDBKeyRange.bound(id, `${id}\uffff`);
  if ((await withDatabase((database) => database.count('entries', ids))) === 0) return;
  await change(async (transaction) => {
    const [entries, reports] = [transaction.objectStore('entries'), transaction.objectStore('reports')];
    for (const { id, pinned, savedAt } of await entries.getAll(ids)) {
      const kept = await reports.get(id);
      if (!kept) continue;
      const report = update(kept);
      await entries.put({ ...entryOf(report, pinned), savedAt });
      await reports.put(report);
    }
  });
}

export const setPinned = (id: string, pinned: boolean): Promise<void> =>
  change(async (transaction) => {
    const entries = transaction.objectStore('entries');
    const entry = await entries.get(id);
    if (entry) await entries.put({ ...entry, pinned });
  });

export const deleteReports = (ids: readonly string[]): Promise<unknown> =>
  change((transaction) => remove(transaction, ids));

/** The latest recording first. */
export const listHistory = async (): Promise<HistoryEntry[]> =>
  (await withDatabase((database) => database.getAll('entries'))).sort(latestFirst);

export async function loadReport(id: string): Promise<Report | undefined> {
  const report = await withDatabase((database) => database.get('reports', id));
  if (report && report.formatVersion > REPORT_FORMAT_VERSION) throw new Error(NEWER);
  // Earlier releases kept running inspections as they were.
  return report && atRest(report);
}

/** Calls back on every change, from any context. Returns the function that stops it. */
export function watchHistory(listener: () => void): () => void {
  const channel = new BroadcastChannel(NAME);
  channel.onmessage = listener;
  return () => channel.close();
}
