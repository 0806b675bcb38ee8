import { NO_BYTES, toHex } from '../../bytes';
import { formatBytes } from '../../units';
import { peek, wholeBlocks } from '../chunks';
import { defineTask, type TaskContext } from '../define';
import { safeFileName } from '../file-name';
import { TusUpload } from '../tus';

interface UploadResult {
  url: string;
  bytes: number;
  /** How much the destination already had. */
  resumedAt: number;
}

const DEFAULT_CHUNK_BYTES = 8 * 1024 * 1024;
const FINGERPRINT_BYTES = 4096;

export const upload = defineTask({
  title: 'Upload',
  summary: 'Send the payload to a tus endpoint, in chunks that can be resumed',
  fields: {
    to: { kind: 'text', label: 'Destination', help: 'The address of a tus endpoint.', required: true },
    chunkSize: { kind: 'integer', min: 1024, max: 1 << 27, label: 'Chunk size', help: 'In bytes; 8 MiB unless given.' },
  },
  suits: () => false,
  resumes: 'checkpoint',
  needs: () => ['any-origin'],
  check({ to }) {
    if (!/^https?:\/\/[^/@]+(\/|$)/i.test(to) || !URL.canParse(to)) {
      throw new Error('Destination (--to) must be an http or https address, without a user name.');
    }
  },
  warning: ({ to }) => `Sends the whole payload to ${new URL(to).href}, without cookies or the source's address.`,
  async run(
    payload,
    { to, chunkSize = DEFAULT_CHUNK_BYTES },
    context: TaskContext<UploadResult>,
  ): Promise<UploadResult> {
    const { checkpoint } = context;
    // The first bytes are part of the fingerprint, so that another key cannot continue an upload either.
    const [start, chunks] = await peek(payload.chunks, FINGERPRINT_BYTES);
    const fingerprint = `${payload.version} ${toHex(new Uint8Array(await crypto.subtle.digest('SHA-256', start)))}`;
    const tus = new TusUpload(to, context);
    const earlier = payload.version !== null && checkpoint.fingerprint === fingerprint && checkpoint.upload;
    if (!(earlier && (await tus.resume(earlier)))) {
      if (checkpoint.upload)
        context.note('The earlier upload could not be safely continued, so a new one was started.');
      await tus.create(safeFileName(payload.name), payload.size);
      Object.assign(checkpoint, { upload: tus.url, fingerprint });
    }
    const resumedAt = tus.offset;
    const result = (): UploadResult => ({ url: tus.url, bytes: tus.offset, resumedAt });
    context.live(result);

    let position = 0;
    for await (const blocks of wholeBlocks(chunks, chunkSize)) {
      for (let at = 0; at < blocks.length; at += chunkSize) {
        const block = blocks.subarray(at, at + chunkSize);
        await tus.send(block, position, block.length < chunkSize ? position + block.length : undefined);
        position += block.length;
      }
    }
    await tus.send(NO_BYTES, position, position);
    if (tus.offset !== position) throw new Error('The destination holds more data than the source has. Start again.');
    return result();
  },
  describe: ({ url, bytes }, { live }) => ({
    headline: live ? `${formatBytes(bytes)} received by the destination` : `Uploaded ${formatBytes(bytes)}`,
    facts: [{ label: 'Address', value: url, code: true }],
  }),
});
