/** A result in words. The popup and the command each lay it out in their own way. */
export interface View {
  headline: string;
  /** Set where the task answers a question. `no` makes the command exit with 1. */
  answer?: 'yes' | 'no' | undefined;
  facts?: Fact[] | undefined;
  tables?: Table[] | undefined;
  images?: Image[] | undefined;
}

export interface Fact {
  label: string;
  value: string;
  /** A value to copy, not to read. */
  code?: boolean | undefined;
}

export interface Table {
  title: string;
  columns: string[];
  rows: string[][];
  /** Offers the rows as a CSV file. */
  exportable?: boolean | undefined;
}

export interface Image {
  label: string;
  fileName: string;
  blob: Blob;
}
