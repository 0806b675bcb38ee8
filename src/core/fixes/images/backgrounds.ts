/** Offers an image's copies to a CSS background. */
import { MIN_DENSITY } from '../../report/image-geometry';
import type { Declaration } from '../site/css';
import type { TextEdit } from '../site/edits';
import { writtenBeside } from '../site/file';
import { cssUrl, type StyleReference } from '../site/references';
import { namesACopy, type Offer, type Rewrite } from './offer';
import { type Drawn, isFixed, MAX_PHONE_WIDTH, needsOf, SIMILAR, widestOf } from './widths';

const MIN_PHONE_WIDTH = 280;

const setsImage = ({ property }: Declaration): boolean => /^background(-image)?$/.test(property);

/** Whether it is only a fallback for browsers that do not know the `image-set()` after it. */
export function isOverridden({ rule, declaration, styles: { css } }: StyleReference): boolean {
  const later = rule.declarations.slice(rule.declarations.indexOf(declaration) + 1);
  return (
    setsImage(declaration) &&
    later.some((each) => setsImage(each) && /image-set\(/i.test(css.slice(each.start, each.end)))
  );
}

/** `needs` has a width for each density, from 1. The full size follows, for screens that are denser still. */
function imageSet({ written }: StyleReference, { smaller, full }: Offer, needs: readonly (number | null)[]): string {
  const largest = full ? writtenBeside(written, full) : written;
  const options = new Map<string, number>();
  for (const [i, need] of needs.entries()) {
    const copy = smaller.find(({ width }) => need !== null && width >= Math.floor(need));
    const address = copy ? writtenBeside(written, copy.url) : largest;
    // The copy for density 2 serves phones of density 3 as well.
    options.set(address, copy && i + 1 === MIN_DENSITY ? 3 : i + 1);
  }
  if (!options.has(largest)) options.set(largest, Math.max(...options.values()) + 1);
  const [only] = options.keys();
  // At any other density, an image that is drawn at its own size would shrink.
  if (options.size === 1 && only) return `image-set(${cssUrl(only)} 1x)`;
  return `image-set(${Array.from(options, ([address, density]) => `${cssUrl(address)} ${density}x`).join(',')})`;
}

/** No phone has a density of 1. */
const leastNeedOf = ({ viewport, width }: Drawn): number => (viewport > MAX_PHONE_WIDTH ? width : width * MIN_DENSITY);

/** `image-set()` chooses by density alone, so a rule can have a copy for its screen's width only in a media query. */
function ruleFor(reference: StyleReference, offer: Offer, screen: Drawn): string {
  const { viewport, width } = screen;
  const { rule, declaration, url, styles } = reference;
  const { css } = styles;
  // What fills a desktop's width is no larger on a narrower screen, and what does not may be.
  const least = viewport <= MAX_PHONE_WIDTH ? MIN_PHONE_WIDTH : width < viewport * 0.98 ? viewport * SIMILAR.from : 0;
  const from = least > 0 ? `(min-width:${Math.round(least)}px) and ` : '';
  const set = imageSet(reference, offer, [leastNeedOf(screen), width * MIN_DENSITY]);
  const changed = css.slice(declaration.start, url.start) + set + css.slice(url.end, declaration.end);
  // The shorthand would undo these.
  const later = rule.declarations.filter(
    ({ start, property }) => start > declaration.start && property.startsWith('background'),
  );
  const block = [changed, ...later.map(({ start, end }) => css.slice(start, end))].join(';');
  return `@media ${from}(max-width:${Math.round(viewport * SIMILAR.to)}px){${rule.prelude}{${block}}}`;
}

/** A rule after this one would win over its own nested rules, and another image's fix would not know of it. */
const canBeFollowed = ({ rule, declaration, styles: { css } }: StyleReference): boolean =>
  /^[^@]/.test(rule.prelude) &&
  css[rule.end - 1] === '}' &&
  !css.slice(declaration.end, rule.end).includes('{') &&
  declaration.urls.length === 1 &&
  !/keyframes/i.test(rule.parent?.prelude ?? '');

/** The declaration stays in front as it was, for browsers without `image-set()`. */
function declarationEdits(reference: StyleReference, offer: Offer, needs: readonly (number | null)[]): TextEdit[] {
  const {
    declaration: { start, end },
    url,
    styles,
  } = reference;
  const text = imageSet(reference, offer, needs);
  if (!namesACopy(text)) return [];
  return [
    { start, end: start, text: `${styles.css.slice(start, end)};` },
    { start: url.start, end: url.end, text },
  ];
}

/** `screens` is `null` where the size at which it is drawn is not known, or is its own. */
export function backgroundRewrite(reference: StyleReference, screens: readonly Drawn[] | null): Rewrite {
  const { rule, styles } = reference;
  const inDeclaration = (needs: number[] | null, byDensity: (number | null)[]): Rewrite => ({
    needs,
    edits: (offer) => declarationEdits(reference, offer, byDensity).map(styles.edit),
  });
  if (!screens) return inDeclaration(null, [null]);
  const widest = widestOf(screens);
  const dense = Math.ceil(widest * MIN_DENSITY);
  if (isFixed(screens)) return inDeclaration(needsOf(screens), [widest, dense]);
  // A screen that was not seen may be twice as wide.
  if (!canBeFollowed(reference)) return inDeclaration([dense], [dense, dense]);
  return {
    needs: [...needsOf(screens), Number.MAX_SAFE_INTEGER],
    edits(offer) {
      const served = screens.filter((screen) =>
        offer.smaller.some(({ width }) => width >= Math.floor(leastNeedOf(screen))),
      );
      const text = served
        .toReversed()
        .map((screen) => ruleFor(reference, offer, screen))
        .join('');
      const rules = text ? [{ start: rule.end, end: rule.end, text }] : [];
      return [...declarationEdits(reference, offer, [dense, null]), ...rules].map(styles.edit);
    },
  };
}
