import { flagOf } from '../../core/flags';
import { taskNamed } from '../../core/streams/registry';
import { fieldsOf } from '../../core/streams/spec';
import { csv, DEMO_IV, DEMO_KEY, sha256 } from './payload-data';
import styles from './payload-page.css?raw';

interface Trial {
  title: string;
  text: string;
  task: string;
  files: string[];
  options?: Record<string, string | true>;
}

export const CHECKED_ROWS = 1000;

const SECRETS = { key: DEMO_KEY, iv: DEMO_IV };
const trial = (title: string, text: string, task: string, files: string, options?: Trial['options']): Trial => ({
  title,
  text,
  task,
  files: files.split(' '),
  options,
});

const sections = (base: string): Record<string, Trial[]> => ({
  'Check and keep': [
    trial('Checksum', 'Paste the expected value to check it.', 'hash', 'readings.csv', {
      expect: sha256(csv(CHECKED_ROWS)),
    }),
    trial('Find', 'The word is 24 MB in. With First only, the download stops there.', 'find', 'archive.bin', {
      text: 'needle',
      first: true,
    }),
    trial('Compare', 'Two files of 40 MB that differ in one word.', 'compare', 'archive.bin archive-2.bin'),
    trial('Save', 'Slow on purpose. Pause it, close the tab, then resume.', 'save', 'slow.bin'),
    trial('Upload', 'To a tus endpoint that keeps nothing.', 'upload', 'archive.bin', { to: `${base}/uploads` }),
  ],
  'Read records': [
    trial('A spreadsheet', 'UTF-16, semicolons, a title and one bad row.', 'records', 'spreadsheet.csv'),
    trial('A filter', 'Half a million lines of NDJSON.', 'records', 'readings.ndjson', {
      where: 'row.celsius > 44 && row.wind > 90',
    }),
    trial('Binary records', 'Look one up by its key.', 'records', 'index.bin', {
      recordSize: '16',
      keySize: '4',
      prefix: '0000beef',
    }),
    trial('Server-sent events', 'Endless, until you stop it.', 'records', 'events', { limit: '20' }),
    trial('Two WebSockets', 'The second drops every few seconds and comes back.', 'records', 'ws:steady ws:flaky', {
      latestBy: 'station',
      limit: '100',
    }),
  ],
  'Decode first': [
    trial('Base64 and gzip', 'Both are chosen for you, by the name.', 'records', 'readings.csv.gz.b64', {
      via: 'base64,gunzip',
    }),
    trial('AES-CTR', 'Its counter carries after 16 blocks.', 'records', 'ctr.csv.enc', { via: 'aes-ctr', ...SECRETS }),
    trial('AES-CBC', 'With a wrong key it fails, and says so.', 'records', 'cbc.csv.enc', {
      via: 'aes-cbc',
      ...SECRETS,
    }),
    trial('Insert', 'Save a page with a tag added.', 'save', 'page.html', {
      via: 'insert',
      marker: '</head>',
      insert: '<meta name="robots" content="none">',
    }),
  ],
  'Look inside': [
    trial('WebAssembly', 'Served with the wrong type, which is reported.', 'wasm', 'add.wasm'),
    trial('PDF pages', 'Six pages, shown as each is drawn.', 'pdf', 'wind.pdf'),
  ],
});

const escaped = (text: string): string => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;');
const quoted = (word: string): string => (/^[\w:/.,-]+$/.test(word) ? word : `'${word}'`);

function card({ title, text, task, files, options = {} }: Trial, base: string): string {
  const urls = files.map((file) =>
    file.startsWith('ws:') ? `${base.replace('http', 'ws')}/${file.slice(3)}` : `${base}/${file}`,
  );
  const entries = Object.entries(options);
  const fields = fieldsOf({ tasks: [task], via: typeof options.via === 'string' ? options.via.split(',') : [] });
  const labelled = entries.map(([name, value]) => [fields[name]?.label ?? 'Decode first', value] as const);
  const rows = [...urls.map((url) => ['Address', url] as const), ...labelled].map(
    ([name, value]) => `<dt>${name}</dt><dd><code>${value === true ? 'on' : escaped(value)}</code></dd>`,
  );
  const flags = entries.flatMap(([name, value]) => [`--${flagOf(name)}`, ...(value === true ? [] : [quoted(value)])]);
  const command = ['weighbridge stream', task, ...urls, ...flags].join(' ');
  return `<article><h3>${title}</h3><p>${text}</p><dl><dt>Task</dt><dd>${taskNamed(task).title}</dd>${rows.join('')}</dl>
    <details><summary>As a command</summary><pre>${escaped(command)}</pre></details></article>`;
}

export const payloadPage = (base: string): string => `<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>Payloads: the Weighbridge demo</title><link rel="icon" href="data:,"><link rel="stylesheet" href="/assets/site.css">
<style>${styles}</style></head><body><main><a href="/">Far Hills</a><h1>Payloads</h1>
<p class="lead">Open Weighbridge, choose <i>Streams</i> and paste an address. One click selects a value.
In the side panel it stays open beside this page.</p>
${Object.entries(sections(base))
  .map(([title, trials]) => `<h2>${title}</h2><section>${trials.map((each) => card(each, base)).join('')}</section>`)
  .join('\n')}
</main></body></html>`;
