/** Minifies an SVG under its own address. Every element stays, since a page's scripts and styles can reach into it. */
import type { PluginConfig } from 'svgo/browser';
import { charsetOf } from '../body';
import { mimeTypeOf } from '../report/headers';
import { formatBytes } from '../units';
import { leftAlone, type MadeBody, type MakingFix } from './define';
import { MAX_MINIFIED_BYTES, MIN_BYTES } from './limits';
import { editableTextOf, fileLike, headerOf } from './site/file';

const MIN_SAVED_SHARE = 0.05;
/** Rounding moves a point by less than one part in this many of the picture's width. */
const STEPS = 20_000;
const LICENCE = /^!|@preserve|licen[cs]e|copyright|©|<dc:(rights|creator)/i;
/** Scripts may read any attribute, and an animated path needs the commands that it has. */
const IS_LIVE = /<([\w-]+:)?(script|animate|set)\b|\son\w+\s*=|\bd\s*:\s*path\(/;

const numbersIn = (text: string): number[] =>
  (text.match(/[\d.]+(e-?\d+)?/gi) ?? []).map(Number).filter(Number.isFinite);

/** The decimals that paths need: more for a small `viewBox`, and for what a transform enlarges. */
function decimalsFor(svg: string): number {
  const sides = Array.from(svg.matchAll(/viewBox\s*=\s*["']([^"']*)/g), ([, box = '']) =>
    numbersIn(box).slice(2),
  ).flat();
  const scales = Array.from(svg.matchAll(/(scale|matrix)\(([^)]*)/g), ([, , list = '']) =>
    numbersIn(list).slice(0, 4),
  ).flat();
  const side = svg.includes('objectBoundingBox') ? 1 : sides.reduce((a, b) => Math.min(a, b), sides[0] ?? 16);
  const scale = scales.reduce((a, b) => Math.max(a, b), 1);
  return Math.min(10, Math.max(2, Math.ceil(Math.log10((STEPS * scale) / side))));
}

function pluginsFor(svg: string, isUtf8: boolean): PluginConfig[] {
  const metadata = svg.slice(svg.indexOf('<metadata'), svg.lastIndexOf('</metadata>') + 1);
  const tidying: PluginConfig[] = [
    'removeDoctype',
    { name: 'removeComments', params: { preservePatterns: [LICENCE] } },
    ...(isUtf8 ? (['removeXMLProcInst'] as const) : []),
  ];
  if (IS_LIVE.test(svg)) return tidying;
  return [
    ...tidying,
    // A licence in the metadata is written in the editors' namespaces.
    ...(LICENCE.test(metadata) ? [] : (['removeMetadata', 'removeEditorsNSData', 'removeUnusedNS'] as const)),
    // A marker is drawn on each point of a path, the needless ones included.
    ...(/<marker\b/.test(svg) ? [] : [roundPaths(decimalsFor(svg))]),
  ];
}

/** A page's styles can give any path a stroke, so what only a stroke would show is kept too. No curve becomes an arc. */
const roundPaths = (floatPrecision: number): PluginConfig => ({
  name: 'convertPathData',
  params: {
    floatPrecision,
    applyTransforms: false,
    removeUseless: false,
    convertToZ: false,
    makeArcs: { threshold: 0, tolerance: 0 },
  },
});

export const svg: MakingFix<undefined, MadeBody | null> = {
  appliesTo: (body) => body.bytes.length >= MIN_BYTES && mimeTypeOf(headerOf(body, 'content-type')) === 'image/svg+xml',
  async make(body) {
    if (body.bytes.length > MAX_MINIFIED_BYTES)
      throw leftAlone('too-large', `It is larger than ${formatBytes(MAX_MINIFIED_BYTES)}, the most that is minified.`);
    const source = editableTextOf(body);
    if (!source) throw leftAlone('unreadable', 'It has bytes that its encoding does not, so it was not minified.');
    if (source.text.includes('foreignObject'))
      throw leftAlone('unsafe', 'It holds HTML, whose spaces minifying would change.');
    const isUtf8 = charsetOf(body.bytes, { contentType: headerOf(body, 'content-type') }) === 'utf-8';
    const { optimize } = await import('svgo/browser');
    const bytes = source.encode(optimize(source.text, { plugins: pluginsFor(source.text, isUtf8) }).data);
    return bytes && bytes.length < body.bytes.length * (1 - MIN_SAVED_SHARE) ? { bytes, headers: [] } : null;
  },
  inSite: {
    group: 'svg',
    async plan(file, site, make) {
      // A folder may hold a whole icon set, or an SVG font, that no page uses.
      const shown = site
        .referencesTo(file)
        .filter((each) => each.kind !== 'style' || each.declaration.property !== 'src');
      if (site.loadsOf(file).length + shown.length + site.mentionsOf(file).length === 0) return null;
      const made = await make(undefined);
      return made && { files: [fileLike(file, made)], edits: [], afterBytes: made.bytes.length, note: 'Minified' };
    },
  },
};
