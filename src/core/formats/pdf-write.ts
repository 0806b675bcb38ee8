import { type Color, PDFDocument, type PDFFont, type PDFPage, rgb, StandardFonts } from 'pdf-lib';
import type { ExportSummary } from './summary';
import { layOutSheet, type MeasureText, SHEET_WIDTH, type TextStyle } from './summary-sheet';

const A4_HEIGHT = 842;

/** Draws text that a PDF's built-in fonts lack, with the system's fonts. Only a browser can. */
export interface TextPainter {
  measure: MeasureText;
  /** A PNG of the given box, with the text's baseline `ascent` below its top. */
  paint(text: string, style: TextStyle, box: { width: number; height: number; ascent: number }): Promise<ArrayBuffer>;
}

function colorOf(hex: string): Color {
  const channel = (at: number): number => Number.parseInt(hex.slice(at, at + 2), 16) / 255;
  return rgb(channel(1), channel(3), channel(5));
}

/** Everything outside Windows-1252, which is all that the built-in fonts have. */
const LACKING = /[^ -~\u00a0-\u00ff€‚ƒ„…†‡ˆ‰Š‹ŒŽ‘’“”•–—˜™š›œžŸ≥]/gu;

const isLacking = (text: string): boolean => text.search(LACKING) >= 0;

/** Writes each character that the built-in fonts lack as its code point, so that nothing is lost or garbled. */
const spelled = (text: string): string =>
  text.replace(LACKING, (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`).replaceAll('≥', 'at least');

export const needsPainter = (summaries: readonly ExportSummary[]): boolean => isLacking(JSON.stringify(summaries));

/** One page for each summary. */
export async function pdfOf(
  summaries: readonly ExportSummary[],
  painter?: TextPainter,
): Promise<Uint8Array<ArrayBuffer>> {
  const pdf = await PDFDocument.create();
  pdf.setTitle(`Page weight: ${summaries.map(({ title }) => title).join(', ')}`);
  pdf.setCreator('Weighbridge');
  const regular = await pdf.embedFont(StandardFonts.Helvetica);
  const bold = await pdf.embedFont(StandardFonts.HelveticaBold);
  const fontOf = (style: TextStyle): PDFFont => (style.bold ? bold : regular);
  const painterFor = (text: string): TextPainter | undefined => (isLacking(text) ? painter : undefined);
  const measure: MeasureText = (text, style) =>
    painterFor(text)?.measure(text, style) ?? fontOf(style).widthOfTextAtSize(spelled(text), style.size);

  async function drawText(page: PDFPage, text: string, x: number, y: number, style: TextStyle): Promise<void> {
    const { size, color } = style;
    const box = { width: measure(text, style), height: size * 1.5, ascent: size * 1.1 };
    const picture = await painterFor(text)?.paint(text, style, box);
    if (picture) page.drawImage(await pdf.embedPng(picture), { ...box, x, y: y + box.ascent - box.height });
    else page.drawText(spelled(text), { x, y, size, font: fontOf(style), color: colorOf(color) });
  }

  for (const summary of summaries) {
    const { shapes, height } = layOutSheet(summary, measure);
    const page = pdf.addPage([SHEET_WIDTH, Math.max(A4_HEIGHT, height)]);
    for (const shape of shapes) {
      const y = page.getHeight() - shape.y;
      if ('text' in shape) await drawText(page, shape.text, shape.x, y, shape.style);
      else page.drawRectangle({ ...shape, y: y - shape.height, color: colorOf(shape.fill) });
    }
  }
  return (await pdf.save()) as Uint8Array<ArrayBuffer>;
}
