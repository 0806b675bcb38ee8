const COLLATOR = new Intl.Collator(undefined, { numeric: true });
const UNITS: Record<string, number> = { B: 1, kB: 1e3, MB: 1e6, GB: 1e9 };

/** A cell as a number: 12, -1.5e3, or as our own tables write them, 1,234 and 1.50 kB. NaN for any other text. */
function numberIn(cell: string): number {
  const [, digits = '', unit = 'B'] = /^(.*?)(?: ([kMG]?B))?$/s.exec(cell.trim()) ?? [];
  const plain = /^-?\d{1,3}(,\d{3})+(\.\d+)?$/.test(digits) ? digits.replaceAll(',', '') : digits;
  return plain ? Number(plain) * (UNITS[unit] ?? 1) : Number.NaN;
}

/** Sorts by one column: as numbers if all of its cells are numbers, and else as text. Empty cells come last. */
export function sortResultRows(rows: readonly string[][], column: number, descending: boolean): string[][] {
  const cellOf = (row: string[]): string => row[column] ?? '';
  const filled = rows.filter((row) => cellOf(row).trim());
  const numeric = filled.every((row) => !Number.isNaN(numberIn(cellOf(row))));
  const compare = numeric ? (a: string, b: string) => numberIn(a) - numberIn(b) : COLLATOR.compare;
  filled.sort((a, b) => compare(cellOf(a), cellOf(b)) * (descending ? -1 : 1));
  return [...filled, ...rows.filter((row) => !cellOf(row).trim())];
}
