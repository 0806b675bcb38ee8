import { formatBytes } from '../../units';
import { peek } from '../chunks';
import { defineTask, type Payload } from '../define';
import { createHasher } from '../digest';
import { safeFileName } from '../file-name';
import { provided } from '../host';

/** Names under which nobody expects a web page. */
const NOT_A_PAGE =
  /\.(7z|apk|avif|b64|bin|bz2|css|csv|dat|db|deb|dmg|docx|enc|exe|gif|gz|img|iso|jar|jpe?g|m?js|jsonl?|log|mkv|mov|mp[34]|msi|ndjson|parquet|pdf|pkg|png|pptx|rar|rpm|sqlite|tar|tgz|tsv|txt|wasm|wav|web[mp]|whl|woff2?|xlsx|xz|zip|zst)$/i;

/** Sign-in walls and captive portals answer 200 with a page. */
async function refusePage(payload: Payload): Promise<Payload> {
  const wanted = [payload.name, payload.requestedName ?? ''].find((name) => NOT_A_PAGE.test(name));
  if (!wanted || payload.mimeType !== 'text/html') return payload;
  const [start, chunks] = await peek(payload.chunks, 256);
  if (!/^\s*<[!a-z]/i.test(new TextDecoder().decode(start))) return { ...payload, chunks };
  throw new Error(
    `The server sent a web page in place of ${wanted}. Sign in first, or choose Allow a web page (--allow-page).`,
  );
}

export const save = defineTask({
  title: 'Save',
  summary: 'Download to a file, with pause, retry and resume',
  fields: {
    name: { kind: 'text', label: 'File name', help: 'In place of the name that the server gives.' },
    allowPage: { kind: 'flag', label: 'Allow a web page', help: 'Keep a web page that came in place of a file.' },
  },
  resumes: 'download',
  needs: () => ['disk', 'wasm'],
  borrowsChunks: true,
  async run(source, options, { host, signal, status }) {
    const { chunks, stored, name } = options.allowPage ? source : await refusePage(source);
    const disk = provided(host.disk);
    const copy = stored ? null : await disk.open('output');
    copy?.clear();
    const hasher = await createHasher('sha256');
    let bytes = 0;
    for await (const chunk of chunks) {
      copy?.append(chunk);
      hasher.update(chunk);
      bytes += chunk.length;
    }
    signal.throwIfAborted();
    status('Copying to Downloads');
    const content = await (copy ? copy.blob() : provided(stored)());
    const path = await disk.deliver(content, safeFileName(options.name ?? name)).finally(() => status(null));
    return { path, sha256: hasher.digest('hex'), bytes };
  },
  describe: ({ path, sha256, bytes }) => ({
    headline: `Saved ${formatBytes(bytes)}`,
    facts: [
      { label: 'File', value: path, code: true },
      { label: 'SHA-256', value: sha256, code: true },
    ],
  }),
});
