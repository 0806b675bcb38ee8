/** What was drawn with a font. Letters and digits are known only by their alphabet, so a report holds none of the text. */

/** A character belongs to the first alphabet that has it. */
export const ALPHABETS = {
  Latin: /[ -~\xa0-\xffıŒœʻʼˆ˚˜\u2000-\u206f€™←-↓−∕\ufb00-\ufb06\ufeff\ufffd]/u,
  'Extended Latin': /[\p{Script=Latin}\p{Script=Inherited}\p{Sc}\u02b0-\u02ff]/u,
  Greek: /\p{scx=Greek}/u,
  Cyrillic: /[\p{scx=Cyrillic}№]/u,
  Hebrew: /\p{scx=Hebrew}/u,
  Arabic: /\p{scx=Arabic}/u,
  Devanagari: /\p{scx=Devanagari}/u,
  Thai: /\p{scx=Thai}/u,
  Korean: /\p{scx=Hangul}/u,
  'Chinese and Japanese': /[\p{scx=Han}\p{scx=Hiragana}\p{scx=Katakana}\p{scx=Bopomofo}\uff00-\uffef]/u,
  Other: /[\p{L}\p{M}\p{N}]/u,
};
export type Alphabet = keyof typeof ALPHABETS;
export const ALPHABET_NAMES = Object.keys(ALPHABETS) as Alphabet[];

/** More than any page shows. Those beyond it are left to the whole font. */
export const MAX_ICONS = 2000;
/** What an icon font turns into one icon, such as `arrow_back`. */
export const ICON_NAME = /^[\w-]{2,64}$/;

/** Each list is sorted, so that equal uses are equal. */
export interface FontUse {
  alphabets: Alphabet[];
  /** The code points of icons, signs and punctuation. */
  symbols: number[];
  /** The words that the font drew as one icon. */
  ligatures: string[];
}

export const alphabetOf = (character: string): Alphabet | undefined =>
  ALPHABET_NAMES.find((name) => ALPHABETS[name].test(character));

export const mergeFontUses = (uses: readonly FontUse[]): FontUse => ({
  alphabets: ALPHABET_NAMES.filter((name) => uses.some(({ alphabets }) => alphabets.includes(name))),
  symbols: [...new Set(uses.flatMap(({ symbols }) => symbols))].sort((a, b) => a - b).slice(0, MAX_ICONS),
  ligatures: [...new Set(uses.flatMap(({ ligatures }) => ligatures))].sort().slice(0, MAX_ICONS),
});

export function fontUseOf(characters: Iterable<string>, ligatures: Iterable<string> = []): FontUse {
  const use: FontUse = { alphabets: [], symbols: [], ligatures: [...ligatures] };
  for (const character of characters) {
    if (ALPHABETS.Other.test(character)) use.alphabets.push(alphabetOf(character) ?? 'Other');
    else if (character > ' ') use.symbols.push(character.codePointAt(0) ?? 0);
  }
  return mergeFontUses([use]);
}
