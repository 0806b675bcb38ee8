// Reads and stores a file off the main thread, so that a large one does not freeze the page.
import { saveReports } from '../../bridge/history';
import { joinLog } from '../../bridge/log';
import { messageOf } from '../../core/errors';
import { importReports } from '../../core/formats/import-reports';

export interface Imported {
  ids: string[];
  /** Older reports that had to make room. */
  dropped: number;
}
export type ImportUpdate = { percent: number } | Imported | { error: string };

const tell = (update: ImportUpdate): void => postMessage(update);

async function* withProgress(file: File): AsyncGenerator<Uint8Array<ArrayBuffer>> {
  let read = 0;
  for await (const chunk of file.stream()) {
    yield chunk;
    read += chunk.length;
    tell({ percent: Math.floor((100 * read) / file.size) });
  }
}

async function importFile(file: File): Promise<Imported> {
  const reports = await importReports(file.name, withProgress(file));
  const dropped = await saveReports(reports).catch((error: unknown) => {
    throw new Error(`Cannot import ${file.name}. ${messageOf(error)}`);
  });
  return { ids: reports.map(({ id }) => id), dropped };
}

addEventListener('message', ({ data }: MessageEvent<File>) =>
  importFile(data).then(tell, (error: unknown) => tell({ error: messageOf(error) })),
);

joinLog('import');
