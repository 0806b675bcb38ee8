import { pdfOf } from '../core/formats/pdf-write';
import type { Summary } from '../core/formats/summary';
import { textPainter } from '../ui/report/canvas-sheet';

/** The report page's PDF, in base64. */
export const pdf = async (summaries: Summary[]): Promise<string> => (await pdfOf(summaries, textPainter)).toBase64();
