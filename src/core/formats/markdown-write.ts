import type { ExportSummary } from './summary';

/** Inside a code span nothing is markup, a link or a mention. Only a backtick or a table's bar could end it. */
export const code = (text: string): string =>
  text.trim() ? `\`${text.replaceAll('`', "'").replaceAll('|', '¦')}\`` : '';

/** For our own sentences, which may quote a page or a file. GitHub reads `@name` and `#1` even when escaped. */
export const escaped = (text: string): string =>
  text.replace(/[\\`*_[\]<>|~&!#@$]|:(?=\/\/)|(?<=www)\./g, '\\$&').replace(/[@#](?=\w)/g, '$&\u200b');

export const markdownTable = (head: string[], alignment: string, rows: string[][]): string =>
  [`| ${head.join(' | ')} |`, alignment, ...rows.map((cells) => `| ${cells.join(' | ')} |`)].join('\n');

const findingLines = (
  { title, saving, fix, files, moreFiles }: ExportSummary['findings'][number],
  i: number,
): string[] => [
  `${i + 1}. **${title}**: ${saving}. ${fix}`,
  ...files.map((file) => `   - ${code(file.name)} ${escaped(file.saving)}`.trimEnd()),
  ...(moreFiles ? [`   - ${moreFiles}`] : []),
];

export function markdownOf(summary: ExportSummary): string {
  const { title, url, types, findings, heaviest } = summary;
  const blocks = [
    `## Page weight: ${code(title)}`,
    title !== url && code(url),
    `**${summary.total}** transferred · ${summary.facts}`,
    escaped(summary.method),
    ...summary.remarks.map((remark) => `> ${escaped(remark)}`),
    markdownTable(
      ['Type', 'Requests', 'Transferred'],
      '| --- | ---: | ---: |',
      types.map(({ label, requests, size }) => [label, requests.toLocaleString('en'), size]),
    ),
    findings.length > 0 && '### Findings',
    findings.flatMap(findingLines).join('\n'),
    summary.combined,
    '### Heaviest requests',
    markdownTable(
      ['Request', 'Site', 'Transferred'],
      '| --- | --- | ---: |',
      heaviest.map(({ name, site, size }) => [code(name), code(site), size]),
    ),
  ];
  return `${blocks.filter(Boolean).join('\n\n')}\n`;
}
