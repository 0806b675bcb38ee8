import { useCallback, useEffect, useRef, useState } from 'preact/hooks';
import { routes } from '../../bridge/report-routes';
import { messageOf } from '../../core/errors';
import { formatCount } from '../../core/units';
import type { Imported, ImportUpdate } from './import.worker';

export const REPORT_FILES = '.har,.json,.jsonl,.ndjson,.gz,.zip';

export interface ImportState {
  reading?: { name: string; percent: number };
  errors?: string[];
  remark?: string;
  /** The route that the errors and the remark belong to. */
  route?: string;
}

export interface Importing extends ImportState {
  start(files: File[]): void;
  cancel(): void;
}

function importFile(file: File, signal: AbortSignal, onProgress: (percent: number) => void): Promise<Imported> {
  const worker = new Worker(new URL('./import.worker.ts', import.meta.url), { type: 'module' });
  return new Promise<Imported>((resolve, reject) => {
    signal.addEventListener('abort', () => resolve({ ids: [], dropped: 0 }));
    worker.onerror = () => reject(new Error(`Cannot import ${file.name}. The reader stopped. Reload this page.`));
    worker.onmessage = ({ data }: MessageEvent<ImportUpdate>) => {
      if ('percent' in data) onProgress(data.percent);
      else if ('error' in data) reject(new Error(data.error));
      else resolve(data);
    };
    worker.postMessage(file);
  }).finally(() => worker.terminate());
}

async function importAll(files: File[], signal: AbortSignal, show: (state: ImportState) => void): Promise<void> {
  const results: Imported[] = [];
  const errors: string[] = [];
  for (const file of files) {
    if (signal.aborted) break;
    const onProgress = (percent: number): void => show({ reading: { name: file.name, percent } });
    onProgress(0);
    await importFile(file, signal, onProgress).then(
      (result) => results.push(result),
      (error: unknown) => errors.push(messageOf(error)),
    );
  }
  const ids = results.flatMap((result) => result.ids);
  const dropped = results.reduce((sum, result) => sum + result.dropped, 0);
  const remarks = [
    ids.length > 1 && `Imported ${ids.length} reports, one for each page.`,
    dropped > 0 && `The history is full, so it dropped ${formatCount(dropped, 'older report')}.`,
  ];
  if (ids[0]) location.hash = ids.length === 1 ? routes.report(ids[0]) : routes.history;
  show({ errors, remark: remarks.filter(Boolean).join(' '), route: location.hash });
}

/** Imports files one after another. A file that fails does not stop the rest. */
export function useImport(): Importing {
  const [state, setState] = useState<ImportState>({});
  const queue = useRef(Promise.resolve());
  const stop = useRef(new AbortController());
  useEffect(() => {
    addEventListener('hashchange', () => setState((old) => (old.reading || old.route === location.hash ? old : {})));
  }, []);
  const start = useCallback((files: File[]) => {
    const { signal } = stop.current;
    queue.current = queue.current.then(() => importAll(files, signal, setState));
  }, []);
  const cancel = (): void => {
    stop.current.abort();
    stop.current = new AbortController();
  };
  return { ...state, start, cancel };
}
