/** From the widths at which an image was drawn to the widths to make, and to the `sizes` that choose among them. */
import { groupRows } from '../../report/groups';
import { MIN_DENSITY } from '../../report/image-geometry';
import type { Size } from '../tools';

/** An image on one screen. Widths are in CSS pixels. */
export interface Drawn {
  viewport: number;
  pixelRatio: number;
  /** That of the whole picture, parts that are cropped included. */
  width: number;
}

/** A copy also serves a need of this much of its width. */
export const NEAR = 0.8;
const MAX_WIDTHS = 4;
/** A copy may be this much wider than needed, so as to have the original's very proportions. */
const WIDTH_SLACK = 1.06;
/** A screen stands for those that are this much narrower or wider. */
export const SIMILAR = { from: 0.88, to: 1.07 };
export const MAX_PHONE_WIDTH = 600;
/** Seen on one screen only, an image up to this width is taken for an icon, which no screen draws larger. */
const MAX_ICON_WIDTH = 160;

/** Of one copy. The AVIF encoder takes about 50 bytes a pixel. */
export const MAX_ENCODED_PIXELS = 25_000_000;

export const canEncode = ({ width, height }: Size, at: number): boolean =>
  (at * at * height) / width <= MAX_ENCODED_PIXELS;

/** One for each viewport, with the widest use, from the narrowest viewport. */
export const byScreen = (all: readonly Drawn[]): Drawn[] =>
  Array.from(
    groupRows(all, ({ viewport }) => viewport),
    ([viewport, same]) => ({
      viewport,
      pixelRatio: same.reduce((most, { pixelRatio }) => Math.max(most, pixelRatio), 1),
      width: same.reduce((most, { width }) => Math.max(most, width), 0),
    }),
  ).sort((a, b) => a.viewport - b.viewport);

export const widestOf = (screens: readonly Drawn[]): number => Math.max(...screens.map(({ width }) => width));

/** Whether the image has one size on any screen. */
export function isFixed(screens: readonly Drawn[]): boolean {
  const widest = widestOf(screens);
  const hasBoth = new Set(screens.map(({ viewport }) => viewport <= MAX_PHONE_WIDTH)).size > 1;
  return widest <= MAX_ICON_WIDTH || (hasBoth && screens.every(({ width }) => width >= widest * 0.98));
}

/** The pixels that each screen needs at its own density and at 2. Only a desktop may have a density of 1. */
export const needsOf = (screens: readonly Drawn[]): number[] =>
  screens.flatMap(({ viewport, pixelRatio, width }) =>
    [viewport > MAX_PHONE_WIDTH ? 1 : MIN_DENSITY, Math.min(pixelRatio, MIN_DENSITY), MIN_DENSITY].flatMap(
      (density) => {
        const need = Math.ceil((isFixed(screens) ? widestOf(screens) : width) * density);
        // At a fractional density a picture falls between pixels, so even a copy of that very width is scaled again.
        return Number.isInteger(density) ? need : [Math.max(1, need - 2), need];
      },
    ),
  );

/** A height that is rounded changes the proportions, and so moves all that follows the image on the page. */
function truestWidth({ width, height }: Size, least: number): number {
  const errorAt = (at: number): number => Math.abs((at * height) / width - Math.round((at * height) / width));
  let best = least;
  for (let at = least; at <= Math.max(least * WIDTH_SLACK, least + 16); at++)
    if (errorAt(at) < errorAt(best) - 1e-9) best = at;
  return best;
}

/** The few widths that serve all needs, from the narrowest. */
export function widthsFor(image: Size, needs: readonly number[]): number[] {
  const widths: number[] = [];
  for (const need of needs.toSorted((a, b) => b - a)) {
    const width = need > image.width * NEAR ? image.width : Math.min(image.width, truestWidth(image, need));
    if (width <= (widths[0] ?? Number.POSITIVE_INFINITY) * NEAR) widths.unshift(width);
  }
  while (widths.length > MAX_WIDTHS) {
    const gains = widths.slice(1).map((next, i) => next - (widths[i] ?? 0));
    widths.splice(gains.indexOf(Math.min(...gains)), 1);
  }
  return widths;
}

/**
 * A wider screen is taken to draw the image at the same share of its width, and one between those seen at the largest
 * share. `sparesOriginal` keeps dense screens that are like those seen from asking for more than the largest copy.
 */
export function sizesFor(screens: readonly Drawn[], sparesOriginal: boolean): string {
  const shareOf = ({ width, viewport }: Drawn): number => Math.floor((width / viewport) * 1000) / 10;
  const atDensity3 = (width: number): string => `(min-resolution: 2.5dppx) ${Math.floor((width * MIN_DENSITY) / 3)}px`;
  if (isFixed(screens)) {
    const width = Math.floor(widestOf(screens));
    return [...(sparesOriginal ? [atDensity3(width)] : []), `${width}px`].join(', ');
  }
  const [phones, desktops] = [true, false].map((isPhone) =>
    screens.filter(({ viewport }) => viewport <= MAX_PHONE_WIDTH === isPhone),
  ) as [Drawn[], Drawn[]];
  const sizes = desktops.toReversed().flatMap((screen) => {
    const from = `(min-width: ${Math.round(screen.viewport * SIMILAR.from)}px)`;
    const laptop = `${from} and (max-width: ${Math.round(screen.viewport * 1.3)}px) and (min-resolution: 1.5dppx)`;
    return [...(sparesOriginal ? [`${laptop} ${Math.floor(screen.width)}px`] : []), `${from} ${shareOf(screen)}vw`];
  });
  const elsewhere = Math.max(...screens.map(shareOf), phones.length > 0 ? 0 : 100);
  if (phones.length > 0) {
    const [onPhone, share] = [`(max-width: ${MAX_PHONE_WIDTH}px)`, Math.max(...phones.map(shareOf))];
    if (sparesOriginal) sizes.push(`${onPhone} and ${atDensity3(widestOf(phones))}`);
    if (share < elsewhere) sizes.push(`${onPhone} ${share}vw`);
  }
  return [...sizes, `${elsewhere}vw`].join(', ');
}
