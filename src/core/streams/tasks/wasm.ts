import { startsWith } from '../../bytes';
import { messageOf } from '../../errors';
import { formatBytes, formatCount, formatDuration } from '../../units';
import { peek } from '../chunks';
import { defineTask } from '../define';
import { type Section, SectionReader } from '../wasm-sections';

interface WasmResult {
  downloadMs: number;
  /** Compiling overlaps the download. This is what was left when the last byte came. */
  compileMs: number;
  sections: Section[];
  imports: WebAssembly.ModuleImportDescriptor[];
  exports: WebAssembly.ModuleExportDescriptor[];
  findings: string[];
}

const MIME_TYPE = 'application/wasm';
const MAGIC = [0x00, 0x61, 0x73, 0x6d];
const SHOWN_ROWS = 500;

export const wasm = defineTask({
  title: 'WebAssembly',
  summary: 'Compile a module without running it: times, sections, imports and exports',
  fields: {},
  readsContent: true,
  suits: ({ name, mimeType }) => mimeType === MIME_TYPE || /\.wasm(\.|$)/i.test(name),
  needs: () => ['wasm'],
  async run(payload, _options, { note, status }): Promise<WasmResult> {
    const startedAt = performance.now();
    const [start, chunks] = await peek(payload.chunks, MAGIC.length);
    if (!startsWith(start, MAGIC))
      throw new Error('This is not a WebAssembly module: it does not start with "\\0asm".');
    const findings: string[] = [];
    if (payload.contentType !== undefined && payload.contentType?.trim().toLowerCase() !== MIME_TYPE) {
      const served = payload.contentType ? `as "${payload.contentType}"` : 'without a Content-Type';
      findings.push(`It is served ${served}. A page can compile it while it downloads only as "${MIME_TYPE}".`);
    }
    findings.forEach(note);

    const reader = new SectionReader();
    let downloadedAt = startedAt;
    let sourceError: unknown;
    const body = new ReadableStream<Uint8Array>({
      async pull(controller) {
        const step = await chunks.next().catch((error: unknown) => {
          sourceError = error;
          throw error;
        });
        downloadedAt = performance.now();
        if (step.done) {
          status('Compiling');
          return controller.close();
        }
        reader.push(step.value);
        controller.enqueue(step.value);
      },
    });
    const module = await WebAssembly.compileStreaming(new Response(body, { headers: { 'content-type': MIME_TYPE } }))
      .catch((error: unknown) => {
        throw (
          sourceError ?? new Error(`The module does not compile: ${messageOf(error).replace(/^WebAssembly\S+ /, '')}`)
        );
      })
      .finally(() => status(null));
    return {
      downloadMs: downloadedAt - startedAt,
      compileMs: performance.now() - downloadedAt,
      sections: reader.sections,
      imports: WebAssembly.Module.imports(module).map(({ module, name, kind }) => ({ module, name, kind })),
      exports: WebAssembly.Module.exports(module).map(({ name, kind }) => ({ name, kind })),
      findings,
    };
  },
  describe: ({ downloadMs, compileMs, sections, imports, exports }) => ({
    headline: `${formatCount(imports.length, 'import')}, ${formatCount(exports.length, 'export')}`,
    facts: [
      { label: 'Download', value: formatDuration(downloadMs) },
      { label: 'Compile', value: `${formatDuration(compileMs)} after the last byte` },
    ],
    tables: [
      {
        title: 'Sections',
        columns: ['Section', 'Size'],
        rows: sections.map(({ name, bytes }) => [name, formatBytes(bytes)]),
      },
      {
        title: 'Imports',
        columns: ['Name', 'Kind'],
        rows: imports.map(({ module, name, kind }) => [`${module}.${name}`, kind]),
      },
      { title: 'Exports', columns: ['Name', 'Kind'], rows: exports.map(({ name, kind }) => [name, kind]) },
    ]
      .filter(({ rows }) => rows.length)
      .map(({ title, columns, rows }) => ({
        title: rows.length > SHOWN_ROWS ? `${title}, first ${SHOWN_ROWS}` : title,
        columns,
        rows: rows.slice(0, SHOWN_ROWS),
      })),
  }),
});
