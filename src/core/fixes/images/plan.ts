/** Decides which copies of an image to make, and puts them into the site. */
import { MIN_DENSITY, neededFor } from '../../report/image-geometry';
import { type Change, type FixFormat, type FixOptions, leftAlone } from '../define';
import { addressBeside, fileLike, nameOf, type SiteFile } from '../site/file';
import type { Site } from '../site/site';
import type { ImageFormat } from '../tools';
import { type CopiesOrder, type ImageCopy, isSigned } from './copies';
import { type ImageHeader, imageHeaderOf } from './header';
import { hasCopies, rewritesFor } from './markup';
import { namesACopy, type Offer, type Rewrite } from './offer';
import { canEncode, MAX_ENCODED_PIXELS, widthsFor } from './widths';

type Make = (order: CopiesOrder, pixels: number) => Promise<ImageCopy[]>;

/** However thick a veil is, a page may lift it. */
const MIN_CONTRAST = 0.25;
const NAMES = { avif: 'AVIF', webp: 'WebP', jpeg: 'JPEG', png: 'PNG' };

const isEncodable = (format: string): format is ImageFormat => format in NAMES;

/** An image never goes back to an older format. */
function formatFor({ format }: ImageHeader, newest: FixFormat): ImageFormat | null {
  if (newest !== 'same' && format !== 'avif') return newest;
  return isEncodable(format) ? format : null;
}

/** The most pixels across that a screen of density 2 needed, or `null` where that is not known. */
function mostNeeded(files: readonly SiteFile[], { width, height }: ImageHeader, site: Site): number | null {
  const uses = files.flatMap(site.loadsOf).map(({ row }) => row.imageUse?.boxes);
  if (uses.length === 0 || !uses.every((boxes) => boxes != null)) return null;
  return uses.reduce((most, boxes) => Math.max(most, neededFor([width, height], boxes)[0]), 0);
}

/** Under a tint, faults show less. Any use that was not seen may have none. */
function contrastOf(files: readonly SiteFile[], site: Site): number {
  const uses = files.flatMap(site.loadsOf).map(({ row }) => row.drawnAs);
  const isOnlyInOneRule = files.every(
    (file) => site.referencesTo(file).length === 1 && site.mentionsOf(file).length === 0,
  );
  if (uses.length === 0 || !isOnlyInOneRule) return 1;
  return uses.reduce((most, use) => Math.max(most, use?.img ? 1 : 1 - (use?.style?.veil ?? 0)), MIN_CONTRAST);
}

const rewritesBySite = new WeakMap<Site, Map<SiteFile, Rewrite[] | null>>();

function rewritesOf(file: SiteFile, header: ImageHeader, site: Site): Rewrite[] | null {
  const known = rewritesBySite.get(site) ?? new Map<SiteFile, Rewrite[] | null>();
  rewritesBySite.set(site, known);
  if (!known.has(file)) known.set(file, rewritesFor({ ...header, file }, site));
  return known.get(file) ?? null;
}

/** What the first screen that loaded it asks for. */
function firstNeed(file: SiteFile, { width, height }: ImageHeader, site: Site): number {
  const [{ report, row } = {}] = site.loadsOf(file);
  const { boxes } = row?.drawnAs?.img ?? row?.drawnAs?.style ?? {};
  const ratio = report?.conditions?.pixelRatio ?? 1;
  return boxes
    ? Math.floor((neededFor([width, height], boxes)[0] * Math.min(ratio, MIN_DENSITY)) / Math.max(ratio, MIN_DENSITY))
    : width;
}

function noteOn(copies: readonly ImageCopy[]): string {
  const and = new Intl.ListFormat('en-GB');
  const formats = new Set(copies.map(({ format }) => NAMES[format]));
  return `${and.format(formats)} at ${and.format(copies.map(({ width }) => String(width)))} pixels wide`;
}

export async function planImage(file: SiteFile, site: Site, encode: Make, options: FixOptions): Promise<Change | null> {
  const isLoaded = site.loadsOf(file).some(({ row }) => row.purpose !== 'favicon');
  const isNamed = site.referencesTo(file).length + site.mentionsOf(file).length > 0;
  // Encoding a copy again would only lose more.
  if (namesACopy(nameOf(file.url)) || isSigned(file.bytes) || !(isLoaded || isNamed)) return null;
  const header = imageHeaderOf(file);
  const { width, height } = header;
  const rewrites = rewritesOf(file, header, site);
  // Files with the same bytes order the same copies, and so are encoded once.
  const twins = site.copiesOf(file).filter((each) => !rewritesOf(each, header, site) === !rewrites);
  const isShownSmall = (mostNeeded(twins, header, site) ?? width) <= width / 2;
  const contrast = contrastOf(twins, site);
  const tooLarge = (): Error =>
    leftAlone('too-large', `It is needed at a size beyond the limit of ${MAX_ENCODED_PIXELS / 1e6} megapixels.`);
  // Decoding takes a quarter of the memory that encoding does.
  const make = (order: CopiesOrder): Promise<ImageCopy[]> =>
    encode(order, width * height * (0.25 + (Math.max(...order.widths) / width) ** 2));
  const isRepackable = header.format === 'jpeg' || header.format === 'png';

  if (!rewrites) {
    // Under its own address it must keep its format and its pixels.
    if (!isLoaded || !isRepackable || site.referencesTo(file).some(hasCopies)) return null;
    if (
      site.loadsOf(file).some(({ row }) => row.type === 'fetch' && row.context !== 'service-worker') &&
      header.format === 'jpeg'
    ) {
      throw leftAlone('unsafe', 'A script fetches it, and may read more of it than its pixels.');
    }
    if (!canEncode(header, width)) throw tooLarge();
    const [copy] = await make({
      format: header.format as ImageFormat,
      widths: [width],
      needs: [],
      contrast,
      isShownSmall,
    });
    const note = `${NAMES[header.format as ImageFormat]} packed more tightly, under the same name`;
    return copy
      ? { files: [fileLike(file, { bytes: copy.bytes })], edits: [], afterBytes: copy.bytes.length, note }
      : null;
  }

  const format = formatFor(header, options.format ?? 'avif');
  if (!format) return null;
  const asked = twins.flatMap((each) => rewritesOf(each, header, site) ?? []).flatMap((each) => each.needs ?? width);
  const needs = [...new Set(asked)].sort((a, b) => a - b);
  const wanted = widthsFor(header, needs).filter((at) => at < width || format !== header.format || isRepackable);
  const widths = wanted.filter((at) => canEncode(header, at));
  if (widths.length === 0 && wanted.length > 0) throw tooLarge();
  const copies = widths.length > 0 ? await make({ format, widths, needs, contrast, isShownSmall }) : [];

  const made = await Promise.all(
    copies.map(async (copy) => {
      const extension = copy.format === 'jpeg' ? 'jpg' : copy.format;
      return { ...copy, url: await addressBeside(file.url, copy.bytes, `${copy.width}w`, extension) };
    }),
  );
  const offer: Offer = {
    smaller: made.filter((copy) => copy.width < width),
    full: made.find((copy) => copy.width === width)?.url ?? null,
  };
  const edits = rewrites.flatMap((rewrite) => rewrite.edits(offer));
  const named = made.filter(({ url }) => edits.some(({ text }) => text.includes(nameOf(url))));
  if (named.length === 0) return null;
  const need = firstNeed(file, header, site);
  const loaded = named.find((copy) => copy.width >= Math.min(need, width)) ?? file;
  return {
    files: named.map((copy) => fileLike(file, copy, copy.url)),
    edits,
    afterBytes: loaded.bytes.length,
    note: noteOn(named),
  };
}
