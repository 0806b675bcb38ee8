import { FieldSplitter } from './csv-fields';

export const SEPARATORS = { comma: ',', semicolon: ';', tab: '\t', pipe: '|' } as const;
export type SeparatorName = keyof typeof SEPARATORS;

export interface Layout {
  separator: string;
  /** From 1, or 0 for a file without a header. */
  headerLine: number;
}

interface Sampled {
  fields: string[];
  line: number;
}

export const isBlank = (fields: string[]): boolean => fields.every((field) => !field.trim());

function sampleWith(lines: string[], separator: string): { records: Sampled[]; width: number; agreeing: number } {
  const records: Sampled[] = [];
  const splitter = new FieldSplitter(separator, {
    record: (fields, line) => void (isBlank(fields) || records.push({ fields, line })),
    bad() {},
  });
  for (const [i, text] of lines.entries()) splitter.push(text, i + 1);
  splitter.end();
  const counts = new Map<number, number>();
  for (const { fields } of records) counts.set(fields.length, (counts.get(fields.length) ?? 0) + 1);
  // Titles and notes have one field. They do not outvote a table of two lines or more, or one that starts the file.
  const table = [...counts].filter(([width, count]) => width > 1 && (count > 1 || records[0]?.fields.length === width));
  const [width = 1, agreeing = 0] = table.sort((a, b) => b[1] - a[1])[0] ?? [];
  const firstWide = records.findIndex(({ fields }) => fields.length > 1);
  const singles = records.slice(firstWide).filter(({ fields }) => fields.length === 1).length;
  return singles * 2 >= agreeing && firstWide > 0 ? { records, width: 1, agreeing: 0 } : { records, width, agreeing };
}

const looksLikeNames = ({ fields }: Sampled): boolean => fields.every((field) => /\p{L}/u.test(field));

function headerOf(records: Sampled[], width: number): Sampled | undefined {
  const firstFull = records.find(({ fields }) => fields.length >= width && !isBlank(fields.slice(1)));
  if (width === 1 || !firstFull) return records[0];
  return records.find((record) => {
    if (isBlank(record.fields.slice(1))) return false;
    // A short line is a title with a comma in it if a row of names follows, and else a header that is too short.
    return record.fields.length >= width || !looksLikeNames(firstFull);
  });
}

/** Works out the separator and the header's line from a file's first lines, and says what it had to assume. */
export function detectLayout(
  lines: string[],
  given: { separator: SeparatorName | undefined; headerLine: number | undefined },
  note: (message: string) => void,
): Layout {
  // Excel's own way to declare the separator.
  const declared = /^sep=(.)\r?\n?$/i.exec(lines[0] ?? '')?.[1];
  const body = lines.map((text, i) => ((declared && i === 0) || i + 1 < (given.headerLine ?? 0) ? '' : text));
  const known = given.separator ? SEPARATORS[given.separator] : declared;
  const candidates = (known ? [[known, known]] : Object.entries(SEPARATORS)).map(([name, separator = ',']) => ({
    name,
    separator,
    ...sampleWith(body, separator),
  }));
  const [best, next] = candidates.sort((a, b) => b.agreeing - a.agreeing || b.width - a.width);
  if (!best) throw new Error('There is no separator to try.');
  if (best.width > 1 && next?.agreeing === best.agreeing && next.width === best.width) {
    note(
      `Both ${best.name} and ${next.name} fit as the separator. It was read with ${best.name}. Separator (--separator) changes that.`,
    );
  }
  const header = headerOf(best.records, best.width);
  if (given.headerLine === undefined && header) {
    if (header !== best.records[0]) {
      note(
        `Line ${header.line} was taken as the header, and the text above it as a title. Header line (--header-line) changes that.`,
      );
    } else if (header.fields.every((field) => /^\s*-?[\d.,]+\s*$/.test(field))) {
      note(
        `Line ${header.line} holds only numbers but was taken as the header. If there is none, set Header line (--header-line) to 0.`,
      );
    }
  }
  return { separator: best.separator, headerLine: given.headerLine ?? header?.line ?? 1 };
}
