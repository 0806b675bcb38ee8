/** Which of a font's characters a subset keeps. */
import { ALPHABETS, alphabetOf, type FontUse } from '../../report/font-use';
import { glyphsOf, ligaturesOf, type Tables } from './sfnt';

export const SPACE = 0x20;
/** Colour glyphs join in ways that a range would split, and HarfBuzz drops the layout tables of Apple and Graphite. */
const UNSAFE_TABLES = ['COLR', 'SVG ', 'CBDT', 'sbix', 'morx', 'mort', 'kerx', 'Silf'];
const PRIVATE_USE = /\p{Co}/u;
/** What any alphabet may be written with: accents, joiners and the dotted circle. */
const SHARED = /[\p{Script=Inherited}\u25cc]/u;

export interface Choice {
  /** In rising order: those of the subset, and those of the whole font. */
  kept: number[];
  all: number[];
  /** How many icons are kept, in a font that is mostly icons. */
  icons: number | null;
  /** The names of icons that are not kept now give the glyph for a missing character. */
  blanksNames: boolean;
}

/**
 * A `unicode-range` cannot tell one icon's name from another, since they share their letters. So the subset keeps every
 * name, and those of unused icons lead to the missing glyph. This changes the font's bytes, and answers with the letters.
 */
function blankUnusedNames(tables: Tables, glyphs: Map<number, number>, kept: Set<number>, use: FontUse): number[] {
  const ascii = [...glyphs].filter(([code]) => code > SPACE && code < 0x7f);
  const letters = new Set(ascii.map(([, glyph]) => glyph));
  const names = [...ligaturesOf(tables)].filter(({ parts }) => parts.every((glyph) => letters.has(glyph)));
  const inNames = new Set(names.flatMap(({ parts }) => parts));
  const spelling = ascii.filter(([, glyph]) => inNames.has(glyph)).map(([code]) => code);
  if (use.ligatures.length === 0 && !spelling.some((code) => kept.has(code))) return [];
  const used = new Set(use.ligatures.map((name) => String(Array.from(name, (each) => glyphs.get(each.charCodeAt(0))))));
  for (const { parts, blank } of names) if (!used.has(String(parts))) blank();
  return spelling;
}

/** A text font keeps Latin and every alphabet in use, whole. An icon font keeps what is in use. */
export function choose(tables: Tables, use: FontUse): Choice | null {
  const glyphs = glyphsOf(tables);
  if (glyphs.size === 0 || UNSAFE_TABLES.some((tag) => tables.has(tag))) return null;
  const all = [...glyphs.keys()];
  const privateGlyphs = all.flatMap((code) => (PRIVATE_USE.test(String.fromCodePoint(code)) ? glyphs.get(code) : []));
  const isIconFont = new Set(privateGlyphs).size > new Set(glyphs.values()).size / 2;

  const symbols = new Set(use.symbols);
  const alphabets = isIconFont ? use.alphabets : [...use.alphabets, 'Latin' as const];
  const hasAccents = alphabets.some((name) => name !== 'Latin');
  function isKept(code: number): boolean {
    const character = String.fromCodePoint(code);
    if (code === SPACE || symbols.has(code) || (hasAccents && SHARED.test(character))) return true;
    return alphabets.some((name) =>
      name === 'Other' ? alphabetOf(character) === name : ALPHABETS[name].test(character),
    );
  }
  const kept = new Set(all.filter(isKept));
  const icons = [...kept].filter((code) => code !== SPACE && symbols.has(code)).length + use.ligatures.length;
  // A font that only spells its icons has no private code points.
  const spelling = isIconFont || use.ligatures.length > 0 ? blankUnusedNames(tables, glyphs, kept, use) : [];
  for (const code of spelling) kept.add(code);
  return {
    kept: all.filter((code) => kept.has(code)),
    all,
    icons: isIconFont ? icons : null,
    blanksNames: spelling.length > 0,
  };
}
