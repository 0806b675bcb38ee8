import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { findingsOf } from '../../../src/core/findings/findings';
import { coarsened, formatRanges, parseRanges, rangesOf, within } from '../../../src/core/fixes/fonts/ranges';
import { measure } from '../../../src/core/inspect/measure';
import { fontUseOf } from '../../../src/core/report/font-use';
import { fixed, ORIGIN } from '../../support/fixes';
import { iconFont, shaperFor, TEXT_FONT } from '../../support/fonts';
import { report, row } from '../../support/reports';

const FACE = '@font-face{font-family:F;src:url(f.ttf)}';
const loaded = (...uses) => uses.map((fontUse) => report([row(`${ORIGIN}/f.ttf`, 1, { type: 'font', fontUse })]));

async function fixFont(font, uses, files = {}) {
  const site = await fixed({ '/f.ttf': font, '/a.css': FACE, ...files }, { reports: loaded(...uses), only: ['fonts'] });
  const made = (label) => [...site.changed.values()].find(({ url }) => url.includes(`.${label}.`));
  return { ...site, subset: made('subset'), whole: made('whole') };
}

/** A copy of the text font with one of its numbers changed. */
function patched(tag, change) {
  const font = Buffer.from(TEXT_FONT);
  change(font, font.readUInt32BE(font.indexOf(tag) + 8), font.indexOf(tag));
  return font;
}

describe('a text font', () => {
  test('keeps each alphabet that any page uses, and its names, and all of it stands behind as WOFF2', async () => {
    const { subset, whole, made } = await fixFont(TEXT_FONT, [fontUseOf('Hi'), fontUseOf('Да')]);
    const [original, small, behind] = await Promise.all([TEXT_FONT, subset.bytes, whole.bytes].map(shaperFor));
    for (const text of ['AVATAR To, “Größe” € 5', 'Съешь же ещё'])
      expect(small.draw(text)).toEqual(original.draw(text));
    expect(small.characters).not.toMatch(/[αł]/);
    expect(behind.draw(original.characters)).toEqual(original.draw(original.characters));
    expect(original.name(13)).toMatch(/licen[sc]e/i);
    for (const id of [0, 1, 13, 14]) expect(small.name(id)).toBe(original.name(id));
    expect(made).toMatchObject([
      { afterBytes: subset.bytes.length, note: expect.stringMatching('Latin and Cyrillic') },
    ]);
  });

  test('keeps kerning that only the old table has', async () => {
    const font = patched('GPOS', (bytes, _table, entry) => bytes.write('GPOR', entry));
    const [original, small] = await Promise.all(
      [font, (await fixFont(font, [fontUseOf('A')])).subset.bytes].map(shaperFor),
    );
    expect(original.table('kern').length).toBeGreaterThan(100);
    expect(small.table('kern')).toEqual(original.table('kern'));
    expect([...'Vé€'].map(small.glyphOf)).toEqual([...'Vé€'].map(original.glyphOf));
  });

  test('is only converted where its use is not known', async () => {
    const { text, subset } = await fixFont(TEXT_FONT, [undefined]);
    expect(subset).toBeUndefined();
    expect(text('/a.css')).toMatch(/src:url\(f\.whole\.\w{8}\.woff2\) format\("woff2"\),url\(f\.ttf\)\}$/);
  });
});

describe('an icon font', () => {
  test.each(['woff2', 'woff'])('from %s keeps only the icons in use', async (format) => {
    const { subset, text } = await fixFont(iconFont(format), [fontUseOf('\ue88a\ue5d2')]);
    const [original, small] = await Promise.all([iconFont(), subset.bytes].map(shaperFor));
    expect(small.characters.trim()).toBe('\ue5d2\ue88a');
    expect(small.draw('\ue88a\ue5d2')).toEqual(original.draw('\ue88a\ue5d2'));
    expect(text('/a.css')).toMatch(/unicode-range:U\+20,U\+E5D2,U\+E88A\}$/);
  });

  test('that spells its icons gives the missing glyph for any other name, and is offered only to Chromium', async () => {
    const { subset, text } = await fixFont(iconFont(), [fontUseOf('', ['home'])]);
    const [original, small] = await Promise.all([iconFont(), subset.bytes].map(shaperFor));
    expect(small.draw('home')).toEqual(original.draw('home'));
    expect(['home_work', 'settings'].map(small.draw)).toEqual([[null], [null]]);
    expect(text('/a.css')).toMatch(/\}@supports [^{]+\{@font-face\{[^}]+subset[^}]+\}\}$/);
  });
});

describe('in a site', () => {
  const ICONS = [iconFont(), [fontUseOf('\ue88a')]];

  test('the rule keeps its descriptors, local sources and range, and preloads follow', async () => {
    const { text, subset } = await fixFont(...ICONS, {
      '/a.css': `@FONT-FACE { font-family: "F"; font-weight: 100 900; src: url(f.eot); src: local("F (1)"), url('./f.ttf?v=2#a'); unicode-range: u+e8??; }\np{}`,
      '/index.html':
        '<link rel=preload as=font type="font/ttf" href="/f.ttf" integrity="sha256-x" crossorigin><a href=f.ttf>Get</a>',
    });
    const name = subset.url.split('/').at(-1);
    expect(text('/a.css')).toBe(
      `@FONT-FACE { font-family: "F"; font-weight: 100 900; src: url(f.eot); src: local("F (1)"), url('./f.ttf?v=2#a'); unicode-range: U+E800-E8FF; }` +
        `@font-face{font-family: "F";font-weight: 100 900;src:local("F (1)"),url(./${name}) format("woff2");unicode-range:U+E88A}\np{}`,
    );
    const hash = createHash('sha384').update(subset.bytes).digest('base64');
    expect(text('/index.html')).toBe(
      `<link rel=preload as=font type="font/woff2" href="/${name}" integrity="sha384-${hash}" crossorigin><a href=f.ttf>Get</a>`,
    );
  });

  test.each([
    ['a script that loads it', { '/a.js': 'new FontFace("G", "url(/f.ttf)")' }, 'unsafe'],
    ['a script that may draw it on a canvas', { '/a.js': 'c.font = "9px F"; c.fillText(icon)' }, 'unsafe'],
    ['a service worker that keeps it', { '/sw.js': 'oninstall = () => cache.add("/f.ttf")' }, 'kept-offline'],
    ['no rule that names it', { '/a.css': '' }, 'unsafe'],
    ['a damaged file', { '/f.ttf': iconFont().subarray(0, 9000) }, 'unreadable'],
    ...[0x100, 0x2, 0x200].map((flags) => [
      `the embedding flags ${flags}`,
      { '/f.ttf': patched('OS/2', (font, at) => font.writeUInt16BE(flags, at + 8)) },
      'forbidden',
    ]),
  ])('a font is left alone with %s', async (_name, files, code) => {
    const { skipped, changed } = await fixFont(...ICONS, files);
    expect(skipped.map((each) => each.code)).toEqual([code]);
    expect(changed.size).toBe(0);
  });

  test('a font that no page loaded is not touched', async () => {
    expect(await fixFont(iconFont(), [])).toMatchObject({ made: [], skipped: [] });
  });

  test('the finding saves what the fix makes', async () => {
    const [bytes, [fontUse]] = ICONS;
    const font = row(`${ORIGIN}/f.ttf`, bytes.length, { type: 'font', headerBytes: 0, encoding: 'br', fontUse });
    const { results } = await measure({ row: font, headers: [], bytes: new Uint8Array(bytes) }, {});
    const finding = findingsOf(report([{ ...font, ...results }])).ranked.find(({ id }) => id === 'font-subsets');
    expect(finding).toMatchObject({
      measured: true,
      bytes: bytes.length - (await fixFont(...ICONS)).subset.bytes.length,
    });
  });
});

test('a use holds no letter or digit', () => {
  expect(fontUseOf('PIN 4711, Жук → 日本')).toEqual({
    alphabets: ['Latin', 'Cyrillic', 'Chinese and Japanese'],
    symbols: [0x2c, 0x2192],
    ligatures: [],
  });
});

test('ranges that are made coarser and written out still hold every code point', () => {
  const holds = (codes, count) => {
    const ranges = parseRanges(formatRanges(coarsened(rangesOf(codes.toSorted((a, b) => a - b)), count)));
    expect(ranges.length).toBeLessThanOrEqual(count);
    for (const code of codes) expect(within(ranges, [[code, code]])).toEqual([[code, code]]);
  };
  const codes = fc.uniqueArray(fc.nat(0x10ffff), { minLength: 1 });
  fc.assert(fc.property(codes, fc.integer({ min: 1, max: 5 }), holds), { seed: 1 });
});
