// Real fonts, and a font's tables as another reader than the product's gives them.
import { readFileSync } from 'node:fs';
import { woff2Decode } from 'woff-lib/woff2/decode';

export const TEXT_FONT = readFileSync('node_modules/pdfjs-dist/standard_fonts/LiberationSans-Regular.ttf');
/** Its icons have both code points and names. */
export const iconFont = (format = 'woff2') =>
  readFileSync(`node_modules/material-icons/iconfont/material-icons.${format}`);

/** The font as HarfBuzz's shaper reads it. */
export async function shaperFor(file) {
  const hb = await import('harfbuzzjs');
  const bytes = Buffer.from(file).toString('latin1', 0, 4) === 'wOF2' ? await woff2Decode(file) : file;
  const face = new hb.Face(new hb.Blob(bytes));
  const font = new hb.Font(face);
  return {
    characters: String.fromCodePoint(...face.collectUnicodes()),
    table: (tag) => face.referenceTable(tag)?.slice(),
    glyphOf: (character) => font.glyph(character.codePointAt(0)),
    name: (id) => face.getName(id, 'en'),
    /** The outline and advance of each glyph, or `null` for a missing one. */
    draw(text) {
      const buffer = new hb.Buffer();
      buffer.addText(text);
      buffer.guessSegmentProperties();
      hb.shape(font, buffer);
      const advances = buffer.getGlyphPositions().map(({ xAdvance }) => xAdvance);
      return buffer
        .getGlyphInfos()
        .map(({ codepoint }, i) => (codepoint ? [font.glyphToPath(codepoint), advances[i]] : null));
    },
  };
}
