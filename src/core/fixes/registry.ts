import { compression } from './compression';
import type { Fix } from './define';
import { fonts } from './fonts';
import { images } from './images';
import { lazy } from './lazy';
import { scripts } from './scripts';
import type { Body } from './site/file';
import { styles } from './styles';
import { svg } from './svg';
import type { Tools } from './tools';

/** A key is the `id` of its fixes in a report. */
export const FIXES = { images, lazy, fonts, svg, scripts, styles, compression };

export type FixId = keyof typeof FIXES;

/** The heavy work of one fix on one body. */
export interface FixJob {
  id: FixId;
  body: Body;
  order: unknown;
  /** Its need for memory, as that of encoding so many pixels. */
  pixels: number;
}

export const makeFix = async ({ id, body, order }: FixJob, tools: Tools): Promise<unknown> =>
  (FIXES[id] as Fix<unknown, unknown>).make?.(body, order, tools);
