import { sleep } from '../core/sleep';
import { askServiceWorker } from './ask-service-worker';

const REASONS: Record<string, string> = {
  FILE_NO_SPACE: 'There is no room for it in the Downloads folder. Free some space, then resume.',
  FILE_ACCESS_DENIED: 'The Downloads folder cannot be written to. Check its permissions, then resume.',
  FILE_BLOCKED: 'Chrome, or a policy of this browser, has blocked the file.',
  USER_CANCELED: 'The copy to Downloads was cancelled. Resume to copy it again.',
};

/** Copies a finished file to Downloads. Chrome makes the name unique, and shows the file only once it is whole. */
export async function deliver(
  content: Blob,
  name: string,
  stop: AbortSignal,
  onHeld: (held: boolean) => void,
): Promise<string> {
  // With any other type Chrome would change the extension to match it.
  const url = URL.createObjectURL(content.slice(0, content.size, 'application/octet-stream'));
  try {
    const downloadId = await askServiceWorker('jobs.download', { url, name });
    for (let wait = 10; ; wait = Math.min(wait * 2, 250)) {
      const { state, path, error, held } = await askServiceWorker('jobs.downloadState', { downloadId });
      if (state === 'complete') return path;
      if (state === 'interrupted')
        throw new Error(REASONS[error ?? ''] ?? `Chrome could not write the file (${error}).`);
      onHeld(held);
      if (stop.aborted && held) {
        await askServiceWorker('jobs.cancelDownload', { downloadId });
        throw new Error('Chrome was still waiting for approval of the file.');
      }
      await sleep(wait);
    }
  } finally {
    onHeld(false);
    URL.revokeObjectURL(url);
  }
}
