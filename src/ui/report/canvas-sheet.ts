import type { TextPainter } from '../../core/formats/pdf-write';
import type { ExportSummary } from '../../core/formats/summary';
import {
  layOutSheet,
  type Mark,
  type MeasureText,
  SHEET_WIDTH,
  type TextStyle,
} from '../../core/formats/summary-sheet';

type Context = OffscreenCanvasRenderingContext2D;

const fontOf = ({ bold, size }: TextStyle): string => `${bold ? 600 : 400} ${size}px system-ui, sans-serif`;

function contextOf(width: number, height: number, scale: number): Context {
  const context = new OffscreenCanvas(Math.ceil(width * scale) || 1, Math.ceil(height * scale)).getContext('2d');
  if (!context) throw new Error('The browser could not draw the picture. Close some tabs and try again.');
  context.scale(scale, scale);
  // Widths must not depend on the scale that text is drawn at.
  context.textRendering = 'geometricPrecision';
  return context;
}

const ruler = contextOf(1, 1, 1);
const measure: MeasureText = (text, style) => Object.assign(ruler, { font: fontOf(style) }).measureText(text).width;

function draw(context: Context, marks: Mark[]): Promise<Blob> {
  for (const mark of marks) {
    if ('text' in mark) {
      Object.assign(context, { font: fontOf(mark.style), fillStyle: mark.style.color });
      context.fillText(mark.text, mark.x, mark.y);
    } else {
      context.fillStyle = mark.fill;
      context.fillRect(mark.x, mark.y, mark.width, mark.height);
    }
  }
  return context.canvas.convertToBlob();
}

export function pngOf(summary: ExportSummary): Promise<Blob> {
  const { marks, height } = layOutSheet(summary, measure);
  const paper = { fill: '#fff', x: 0, y: 0, width: SHEET_WIDTH, height: height + 1 };
  return draw(contextOf(SHEET_WIDTH, height, 2), [paper, ...marks]);
}

export const textPainter: TextPainter = {
  measure,
  async paint(text, style, { width, height, ascent }) {
    const picture = await draw(contextOf(width, height, 4), [{ text, style, x: 0, y: ascent }]);
    return picture.arrayBuffer();
  },
};
