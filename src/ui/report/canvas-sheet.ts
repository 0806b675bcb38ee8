import type { TextPainter } from '../../core/formats/pdf-write';
import type { ExportSummary } from '../../core/formats/summary';
import {
  layOutSheet,
  type MeasureText,
  SHEET_WIDTH,
  type Shape,
  type TextStyle,
} from '../../core/formats/summary-sheet';

type Canvas2D = OffscreenCanvasRenderingContext2D;

const fontOf = ({ bold, size }: TextStyle): string => `${bold ? 600 : 400} ${size}px system-ui, sans-serif`;

function contextOf(width: number, height: number, scale: number): Canvas2D {
  const context = new OffscreenCanvas(Math.ceil(width * scale) || 1, Math.ceil(height * scale)).getContext('2d');
  if (!context) throw new Error('The browser could not draw the picture. Close some tabs and try again.');
  context.scale(scale, scale);
  // Widths must not depend on the scale that text is drawn at.
  context.textRendering = 'geometricPrecision';
  return context;
}

const ruler = contextOf(1, 1, 1);
const measure: MeasureText = (text, style) => Object.assign(ruler, { font: fontOf(style) }).measureText(text).width;

function draw(context: Canvas2D, shapes: Shape[]): Promise<Blob> {
  for (const shape of shapes) {
    if ('text' in shape) {
      Object.assign(context, { font: fontOf(shape.style), fillStyle: shape.style.color });
      context.fillText(shape.text, shape.x, shape.y);
    } else {
      context.fillStyle = shape.fill;
      context.fillRect(shape.x, shape.y, shape.width, shape.height);
    }
  }
  return context.canvas.convertToBlob();
}

export function pngOf(summary: ExportSummary): Promise<Blob> {
  const { shapes, height } = layOutSheet(summary, measure);
  const paper = { fill: '#fff', x: 0, y: 0, width: SHEET_WIDTH, height: height + 1 };
  return draw(contextOf(SHEET_WIDTH, height, 2), [paper, ...shapes]);
}

export const textPainter: TextPainter = {
  measure,
  async paint(text, style, { width, height, ascent }) {
    const picture = await draw(contextOf(width, height, 4), [{ text, style, x: 0, y: ascent }]);
    return picture.arrayBuffer();
  },
};
