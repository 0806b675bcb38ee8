/** Makes a font's subset, and its WOFF2. */
import { sniff } from '../../body';
import type { Bytes } from '../../bytes';
import type { FontUse } from '../../report/font-use';
import { leftAlone } from '../define';
import { choose, SPACE } from './choose';
import { coarsened, type Range, rangesOf, within } from './ranges';
import { forbidsChanges, tablesOf } from './sfnt';
import { asWoff2, unwrapped } from './woff';

/** A visitor who needs another character downloads both files, so a subset must be clearly smaller. */
const MAX_SHARE = 0.75;
const MIN_SAVED_BYTES = 2000;
/** A wider range does no harm: a character that one file lacks is looked for in the next. */
const MAX_RANGES = { subset: 64, whole: 24 };
/** Brotli's best takes seconds for each megabyte. It is spent only on a file that every visitor downloads. */
const QUALITY = { best: 11, quick: 9 };
const MAX_BEST_BYTES = 250_000;

export interface FontOrder {
  /** `null` where it is not known, and the font is only converted. */
  use: FontUse | null;
  /** Whether to convert the whole font even where it only stands behind a subset. */
  convertsWhole: boolean;
}

export interface Subset {
  bytes: Bytes;
  /** What to ask the subset for, and what to ask the whole font behind it for. */
  ranges: Range[];
  wholeRanges: Range[];
  /** What it holds, such as `9 icons` or `Latin and Greek`. */
  holds: string;
  isOfIcons: boolean;
  /** It draws right only in a browser that asks the next font for a word that gave the missing glyph. */
  blanksNames: boolean;
}

/** Both are WOFF2 files, and either is absent where it gains nothing. */
export interface MadeFont {
  subset?: Subset;
  whole?: Bytes;
}

const packed = (font: Bytes): Promise<Bytes> =>
  asWoff2(font, font.length > MAX_BEST_BYTES ? QUALITY.quick : QUALITY.best);

async function subsetFor(font: Bytes, use: FontUse): Promise<(Omit<Subset, 'bytes'> & { font: Bytes }) | null> {
  const choice = choose(tablesOf(font), use);
  if (!choice) return null;
  const { kept, all, icons, blanksNames } = choice;
  if (!kept.some((code) => code !== SPACE) || (!blanksNames && kept.length > all.length * 0.9)) return null;
  const alphabets = new Intl.ListFormat('en-GB').format(new Set(['Latin', ...use.alphabets]));
  return {
    font: await (await import('./harfbuzz')).subsetOf(font, kept),
    // A line's height comes from the face whose range has the space, which would load the whole font if it were that.
    ranges: coarsened(rangesOf([...new Set([SPACE, ...kept])].sort((a, b) => a - b)), MAX_RANGES.subset),
    wholeRanges: within(coarsened(rangesOf(all), MAX_RANGES.whole), [[SPACE + 1, 0x10ffff]]),
    holds:
      icons === null || (use.alphabets.length > 0 && icons === 0)
        ? alphabets
        : `${icons} ${icons === 1 ? 'icon' : 'icons'}`,
    isOfIcons: icons !== null,
    blanksNames,
  };
}

export async function makeFont(file: Bytes, { use, convertsWhole }: FontOrder): Promise<MadeFont> {
  const font = await unwrapped(file);
  if (forbidsChanges(tablesOf(font))) {
    throw leftAlone('forbidden', 'The font’s embedding flags forbid changing it. Ask its maker for a web subset.');
  }
  const isWoff2 = sniff(file).mimeType === 'font/woff2';
  const ifSmaller = (whole: Bytes): MadeFont => (whole.length < file.length * 0.95 ? { whole } : {});
  // Choosing can change the bytes that it reads.
  const found = use && (await subsetFor(font.slice(), use));
  if (found && found.font.length < font.length * 0.9) {
    const { font: smaller, ...facts } = found;
    const subset = { ...facts, bytes: await packed(smaller) };
    if (subset.bytes.length <= Math.min(file.length * MAX_SHARE, file.length - MIN_SAVED_BYTES))
      return { subset, ...(convertsWhole && !isWoff2 && ifSmaller(await asWoff2(font, QUALITY.quick))) };
  }
  return isWoff2 ? {} : ifSmaller(await packed(font));
}
