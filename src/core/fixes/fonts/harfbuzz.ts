/** HarfBuzz's subsetter. The names and numbers are those of its hb-subset.h. */
import instantiate from 'harfbuzzjs/dist/harfbuzz-subset.wasm?init';
import type { Bytes } from '../../bytes';
import { hasFeature, tablesOf } from './sfnt';

const SETS = { noSubsetTables: 2, dropTables: 3, nameIds: 4, nameLanguages: 5, features: 6 };
const FLAGS = { retainGlyphIds: 0x2, legacyNames: 0x8, notdefOutline: 0x40 };
const MEMORY_MODE_WRITABLE = 2;
const KERN = 0x6b65726e;

type Name =
  | 'malloc'
  | `hb_blob_${'create' | 'get_data' | 'get_length'}`
  | `hb_face_${'create' | 'reference_blob'}`
  | `hb_set_${'add' | 'del' | 'clear' | 'invert'}`
  | `hb_subset_input_${'create_or_fail' | 'set' | 'set_flags' | 'unicode_set'}`
  | 'hb_subset_or_fail';
type HarfBuzz = Record<Name, (...numbers: number[]) => number> & { memory: WebAssembly.Memory; _initialize(): void };

/** The font with only these characters, and with all its names, features, hints and axes. */
export async function subsetOf(font: Bytes, codePoints: readonly number[]): Promise<Bytes> {
  // Each font gets an instance of its own, so nothing has to be freed.
  const hb = (await instantiate()).exports as unknown as HarfBuzz;
  hb._initialize();
  const start = hb.malloc(font.length);
  const input = hb.hb_subset_input_create_or_fail();
  if (!start || !input) throw new Error('There is too little memory to subset this font.');
  new Uint8Array(hb.memory.buffer).set(font, start);
  const face = hb.hb_face_create(hb.hb_blob_create(start, font.length, MEMORY_MODE_WRITABLE, 0, 0), 0);

  const setOf = (name: keyof typeof SETS): number => hb.hb_subset_input_set(input, SETS[name]);
  for (const code of codePoints) hb.hb_set_add(hb.hb_subset_input_unicode_set(input), code);
  for (const set of (['nameIds', 'nameLanguages', 'features'] as const).map(setOf)) {
    hb.hb_set_clear(set);
    hb.hb_set_invert(set);
  }
  // HarfBuzz cannot subset the old kerning table, which stays true only while glyphs keep their numbers.
  const tables = tablesOf(font);
  const needsKern = tables.has('kern') && !hasFeature(tables.get('GPOS'), 'kern');
  if (needsKern) {
    hb.hb_set_del(setOf('dropTables'), KERN);
    hb.hb_set_add(setOf('noSubsetTables'), KERN);
  }
  hb.hb_subset_input_set_flags(input, FLAGS.legacyNames | FLAGS.notdefOutline | (needsKern ? FLAGS.retainGlyphIds : 0));

  const subset = hb.hb_subset_or_fail(face, input);
  if (!subset) throw new Error('HarfBuzz could not subset this font.');
  const blob = hb.hb_face_reference_blob(subset);
  const data = hb.hb_blob_get_data(blob, 0);
  return new Uint8Array(hb.memory.buffer).slice(data, data + hb.hb_blob_get_length(blob));
}
