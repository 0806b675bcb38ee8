import { pdfOf } from '../core/formats/pdf-write';
import type { ExportSummary } from '../core/formats/summary';
import { textPainter } from '../ui/report/canvas-sheet';

/** The report page's PDF, in base64. */
export const pdf = async (summaries: ExportSummary[]): Promise<string> =>
  (await pdfOf(summaries, textPainter)).toBase64();
