/** How each place that names an image comes to name its copies. */
import { hasContentHash } from '../../report/content-hash';
import { attributeOf, setAttribute } from '../site/attributes';
import type { Edit } from '../site/edits';
import { nameOf, type SiteFile, writtenBeside } from '../site/file';
import type { AttributeReference, Reference, StyleReference } from '../site/references';
import type { Site } from '../site/site';
import type { Size } from '../tools';
import { backgroundRewrite, isOverridden } from './backgrounds';
import { namesACopy, type Offer, type Rewrite } from './offer';
import { isAddressOf, mayDeriveNames, mayEnlarge, maySetSource } from './scripted';
import { drawnIn, loadsWith, sizingsIn, widthEdits } from './uses';
import { needsOf, sizesFor, widestOf } from './widths';

/** The attributes in which lazy loaders keep an address. */
const LAZY_LOADED = /^data-(src|srcset|original|lazy|lazy-src|lazy-srcset|bg|background|background-image)$/;
const DRAWS_AN_IMAGE =
  /^((-webkit-)?mask(-image)?|background(-image)?|border-image(-source)?|list-style(-image)?|content|--.*)$/;

interface Image extends Size {
  file: SiteFile;
}

/** Names the copy at full size, which can stand wherever the original did. Styles may select by the fragment. */
const renaming = (reference: Reference): Rewrite => ({
  needs: null,
  edits: ({ full }) =>
    full ? [reference.rename(writtenBeside(reference.written, full) + reference.written.replace(/^[^#]*/, ''))] : [],
});

function srcsetOf({ written }: Reference, { smaller, full }: Offer, image: Size): string {
  const largest = full ? writtenBeside(written, full) : written;
  const candidate = (address: string): string => address.replace(/\s|,$/g, encodeURIComponent);
  if (smaller.length === 0) return candidate(largest);
  const all = [
    ...smaller.map(({ url, width }) => [writtenBeside(written, url), width] as const),
    [largest, image.width] as const,
  ];
  return all.map(([address, width]) => `${candidate(address)} ${width}w`).join(', ');
}

/** `src` stays, for whoever reads it. No `<picture>` is put around the element, since selectors would notice that. */
function withSrcset(reference: AttributeReference, image: Image, site: Site): Rewrite {
  const { holder, element, page } = reference;
  const loads = loadsWith(site, image.file, holder);
  const sizings = sizingsIn(loads);
  const screens = mayEnlarge(site, page, element) ? null : drawnIn(loads, image, 'img');
  // With `sizes`, the element's natural width is what that says. Under a `max-height` it only has to be enough.
  const isCapped = sizings.size === 1 && sizings.has('max-height');
  const steadying = isCapped ? [] : widthEdits(reference, sizings, image);
  const capped = screens && Math.ceil(widestOf(screens)) + 1;
  const set = (name: string, value: string): Edit => ({ url: holder.url, ...setAttribute(element, name, value) });
  if (!screens || !capped || !steadying || element.attributes.has('sizes')) {
    return {
      needs: null,
      edits: ({ full }) => (full ? [set('srcset', srcsetOf(reference, { smaller: [], full }, image))] : []),
    };
  }
  return {
    needs: isCapped ? [capped, 2 * capped] : needsOf(screens),
    edits(offer) {
      if (offer.smaller.length === 0) return offer.full ? [set('srcset', srcsetOf(reference, offer, image))] : [];
      const sizes = isCapped ? `${capped}px` : sizesFor(screens, !offer.full);
      return [set('srcset', srcsetOf(reference, offer, image)), set('sizes', sizes), ...steadying];
    },
  };
}

/** Its author has chosen the formats, and the `<img>` is for browsers that know none of them. */
const offersFormats = ({ page, element: { parent } }: AttributeReference): boolean =>
  parent?.name === 'picture' && page.elements.some((each) => each.parent === parent && each.attributes.has('type'));

/** An earlier run has put copies here, beside the original. */
export const hasCopies = (reference: Reference): boolean =>
  namesACopy(
    reference.kind === 'style'
      ? reference.styles.css.slice(reference.declaration.start, reference.declaration.end)
      : (attributeOf(reference.element, 'srcset') ?? ''),
  );

const isPreload = (reference: Reference): boolean =>
  reference.kind === 'attribute' &&
  reference.element.name === 'link' &&
  /\bpre(load|fetch)\b/i.test(attributeOf(reference.element, 'rel') ?? '');

/** `null` for a place that draws nothing, such as a link, and `'stays'` for one that must go on naming the original. */
function attributeRewrite(
  reference: AttributeReference,
  image: Image,
  site: Site,
  isPlain: boolean,
): Rewrite | 'stays' | null {
  const { element, attribute, page, holder } = reference;
  const isImg = element.name === 'img';
  const isSource = isImg ? attribute === 'src' : element.name === 'input' && attribute === 'src';
  if (isSource && element.attributes.has('srcset')) {
    // Among densities, `src` is the candidate for 1x.
    if (/\d\s*w\s*(,|$)|(^|,)\s*\S+\s*(1x\s*)?(,|$)/.test(attributeOf(element, 'srcset') ?? '')) return null;
  } else if (isPreload(reference)) {
    if (!element.attributes.has('type')) return renaming(reference);
    const retyped = (full: string): Edit => ({
      url: holder.url,
      ...setAttribute(element, 'type', `image/${nameOf(full).split('.').at(-1)}`),
    });
    return {
      needs: null,
      edits: (offer) => (offer.full ? [...renaming(reference).edits(offer), retyped(offer.full)] : []),
    };
  }
  const draws =
    isSource ||
    LAZY_LOADED.test(attribute) ||
    /^(srcset|poster|background)$/.test(attribute) ||
    (element.name === 'image' && attribute.endsWith('href'));
  if (!draws) return null;
  if (offersFormats(reference)) return 'stays';
  const canOffer =
    isSource && isImg && !element.attributes.has('srcset') && !isPlain && !maySetSource(site, page, element);
  if (canOffer) return withSrcset(reference, image, site);
  return mayDeriveNames(site, page) ? 'stays' : renaming(reference);
}

function styleRewrite(reference: StyleReference, image: Image, site: Site, isPlain: boolean): Rewrite | 'stays' | null {
  const { declaration, url, holder } = reference;
  if (isOverridden(reference)) return null;
  if (!DRAWS_AN_IMAGE.test(declaration.property)) return 'stays';
  const value = reference.styles.css.slice(declaration.value.start, declaration.value.end);
  if (url.within?.endsWith('image-set') && /\btype\(/i.test(value)) return 'stays';
  if (isPlain || url.within || !declaration.property.startsWith('background')) return renaming(reference);
  // Another rule may draw it in another way, in a state that was not seen.
  const isOnly = site
    .referencesTo(image.file)
    .every((each) => each === reference || each.kind !== 'style' || each.holder !== holder);
  const screens = isOnly ? drawnIn(loadsWith(site, image.file, holder), image, 'style') : null;
  return backgroundRewrite(reference, screens);
}

/** `null` if the image must keep its address: some place that draws it cannot be changed, or none was found. */
export function rewritesFor(image: Image, site: Site): Rewrite[] | null {
  const { file } = image;
  const loads = site.loadsOf(file);
  const references = site.referencesTo(file);
  const name = nameOf(file.url);
  const isPreloadedByHeader = site.pages.some(({ file: { headers } }) =>
    headers.some(([header, value]) => header === 'link' && value.includes(name)),
  );
  // A script that fetches an image may read its bytes.
  if (isPreloadedByHeader || site.isKeptOffline(file) || loads.some(({ row }) => row.type === 'fetch')) return null;

  const mentions = site
    .mentionsOf(file)
    .filter(({ code }) => !code.isData || code.file.type === 'document' || site.loadsOf(code.file).length > 0);
  const wasDrawn = loads.some(({ row }) => row.drawnAs);
  const inScripts = mentions.map(({ code, start, end }) => {
    const { offset } = code;
    const isSafe =
      offset !== null && !site.lockOf(code) && code.file.type !== 'fetch' && isAddressOf(file, { code, start, end });
    return isSafe ? { url: code.file.url, start: offset + start, end: offset + end } : null;
  });
  if (
    mentions.length > 0 &&
    (inScripts.includes(null) || mayDeriveNames(site, null) || (loads.length > 0 && !wasDrawn))
  )
    return null;
  if (mentions.length > 0 && loads.length === 0 && !hasContentHash(new URL(file.url).pathname)) return null;

  // All must then name one file, or the page would fetch two.
  const isPlain = mentions.length > 0 || references.some(isPreload);
  const rewrites: Rewrite[] = [];
  for (const reference of references) {
    if (hasCopies(reference)) continue;
    const rewrite =
      reference.kind === 'style'
        ? styleRewrite(reference, image, site, isPlain)
        : attributeRewrite(reference, image, site, isPlain);
    if (rewrite === 'stays' || (rewrite && site.lockOf(reference))) return null;
    if (rewrite) rewrites.push(rewrite);
  }
  if (mentions.length === 0) return rewrites.length > references.filter(isPreload).length ? rewrites : null;
  const spans = inScripts.flatMap((span) => span ?? []);
  return [
    ...rewrites,
    { needs: null, edits: ({ full }) => (full ? spans.map((span) => ({ ...span, text: nameOf(full) })) : []) },
  ];
}
