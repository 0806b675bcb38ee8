import type { ResourceType } from '../report/report';
import { formatCount } from '../units';
import type { ExportSummary } from './summary';

/** A4's width, in points. */
export const SHEET_WIDTH = 595;
const MARGIN = 48;
const RIGHT = SHEET_WIDTH - MARGIN;
const INNER = RIGHT - MARGIN;

/** The light theme of ui/tokens.css, since paper has no style sheet. A test holds the two together. */
export const TYPE_COLORS: Record<ResourceType, string> = {
  document: '#3b78e7',
  script: '#e8a10c',
  stylesheet: '#9a55e0',
  image: '#2c9f57',
  media: '#dd4f8c',
  font: '#12a0b5',
  fetch: '#b71c1c',
  websocket: '#7c8a1c',
  other: '#8a9099',
};

export interface TextStyle {
  size: number;
  bold: boolean;
  color: string;
}

/** `y` runs down from the top, and for text is the baseline. */
export type Shape =
  | { text: string; x: number; y: number; style: TextStyle }
  | { fill: string; x: number; y: number; width: number; height: number };

export type MeasureText = (text: string, style: TextStyle) => number;

const BODY: TextStyle = { size: 10, bold: false, color: '#1f1f1f' };
const MUTED: TextStyle = { ...BODY, color: '#575b60' };
const STRONG: TextStyle = { ...BODY, bold: true };

function shorten(text: string, width: number, widthOf: (text: string) => number): string {
  if (widthOf(text) <= width) return text;
  const characters = [...text];
  while (characters.length > 0 && widthOf(`${characters.join('')}…`) > width) characters.pop();
  return `${characters.join('')}…`;
}

function wrap(text: string, widthOf: (text: string) => number): string[] {
  const lines: string[] = [];
  for (const word of text.split(' ')) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length > 0 && widthOf(longer) <= INNER) lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  return lines;
}

/** Lays a summary out once, for both the PDF and the PNG. */
export function layOutSheet(summary: ExportSummary, measure: MeasureText): { shapes: Shape[]; height: number } {
  const shapes: Shape[] = [];
  let y = MARGIN;
  const left = (text: string, style: TextStyle, x = MARGIN, width = RIGHT - x): void =>
    void shapes.push({ text: shorten(text, width, (part) => measure(part, style)), x, y, style });
  const right = (text: string, style: TextStyle, edge = RIGHT): void =>
    void shapes.push({ text, x: edge - measure(text, style), y, style });
  const line = (text: string, style: TextStyle, gap = 14): void => {
    y += gap;
    left(text, style);
  };
  const paragraph = (text: string, style: TextStyle): void => {
    for (const part of wrap(text, (each) => measure(each, style))) line(part, style);
  };
  const heading = (text: string): void => line(text, { ...STRONG, size: 12 }, 30);

  line(summary.title, { ...STRONG, size: 15 }, 8);
  if (summary.url !== summary.title) line(summary.url, MUTED, 16);
  paragraph(summary.method, MUTED);
  line(summary.total, { ...STRONG, size: 32 }, 42);
  line(`transferred · ${summary.facts}`, MUTED, 18);
  for (const remark of summary.remarks) {
    y += 4;
    paragraph(remark, BODY);
  }

  heading('By type');
  const largest = Math.max(1, ...summary.types.map(({ bytes }) => bytes));
  for (const { type, label, bytes, size, requests } of summary.types) {
    line(label, BODY, 16);
    shapes.push({ fill: TYPE_COLORS[type], x: MARGIN + 76, y: y - 9, width: (250 * bytes) / largest, height: 11 });
    right(formatCount(requests, 'request'), MUTED, RIGHT - 84);
    right(size, BODY);
  }

  if (summary.findings.length > 0) heading('Findings');
  for (const { title, saving, fix, files, moreFiles } of summary.findings) {
    line(title, STRONG, 18);
    right(saving, BODY);
    paragraph(fix, MUTED);
    for (const file of files) {
      y += 13;
      left(file.name, BODY, MARGIN + 12, 150);
      left(file.note, MUTED, MARGIN + 170, 250);
      right(file.saving.replace('~', 'about '), MUTED);
    }
    if (moreFiles) {
      y += 13;
      left(moreFiles, MUTED, MARGIN + 12);
    }
  }
  if (summary.combined) {
    y += 4;
    paragraph(summary.combined, BODY);
  }

  heading('Heaviest requests');
  for (const { name, site, size } of summary.heaviest) {
    y += 15;
    left(name, BODY, MARGIN, 280);
    left(site, MUTED, MARGIN + 290, 140);
    right(size, BODY);
  }
  line('Weighbridge · 1 kB = 1,000 bytes', { ...MUTED, size: 8 }, 28);
  return { shapes, height: y + MARGIN - 12 };
}
