import { groupRows } from '../report/groups';
import type { Fix } from './define';
import { imageHeaderOf, isRaster } from './images/header';
import { maySetSource } from './images/scripted';
import { loadsWith, sizingsIn, widthEdits } from './images/uses';
import { attributeOf, escapedFor, setAttribute } from './site/attributes';
import type { Edit } from './site/edits';
import type { SiteFile } from './site/file';
import type { AttributeReference } from './site/references';
import type { Load, Site } from './site/site';

/** Whether a policy makes the browser ignore `style` attributes. */
function forbidsStyles(policy: string): boolean {
  const sources = ['style-src-attr', 'style-src', 'default-src']
    .map((name) => new RegExp(`(?<![\\w-])${name}(?![\\w-])[^;]*`, 'i').exec(policy)?.[0])
    .find(Boolean);
  return sources !== undefined && (!/'unsafe-inline'/i.test(sources) || /'(nonce|sha\d+)-/i.test(sources));
}

/** The edits that hold the image's place until it has loaded, or `null` if that cannot be done. */
function roomEdits(reference: AttributeReference, file: SiteFile, loads: readonly Load[], site: Site): Edit[] | null {
  const { element, holder, page } = reference;
  const rooms = new Set(loads.map(({ row }) => row.drawnAs?.img?.room));
  if (rooms.size === 1 && rooms.has('kept')) return [];
  // Another candidate may have another size or shape.
  const hasChoices = element.attributes.has('srcset') || element.parent?.name === 'picture';
  // So may a picture that a script puts there.
  if (maySetSource(site, page, element)) return null;
  if (hasChoices || rooms.has('varies') || rooms.has(undefined) || site.policiesOf(page).some(forbidsStyles))
    return null;
  const image = imageHeaderOf(file);
  const width = widthEdits(reference, sizingsIn(loads), image);
  // A `height` attribute would stretch an image that styles scale by its width. This is what that attribute means.
  const ratio = `aspect-ratio:auto ${image.width}/${image.height}`;
  const style = element.attributes.get('style');
  const shape = style?.quote
    ? { start: style.span.start, end: style.span.start, text: escapedFor(style.quote, `${ratio};`) }
    : setAttribute(element, 'style', style?.value ? `${ratio};${style.value}` : ratio);
  return width && !/url\(/i.test(style?.value ?? '') ? [...width, { url: holder.url, ...shape }] : null;
}

/** Puts off an image that is below the first screen of a page on every screen that was seen. */
export const lazy: Fix = {
  appliesTo: isRaster,
  inSite: {
    group: 'lazy',
    async plan(file, site) {
      // Offline, an image that was put off may never have been fetched. A script may wait for one that it names.
      if (site.isKeptOffline(file) || site.mentionsOf(file).some(({ code }) => !code.isData)) return null;
      const elements = site
        .referencesTo(file)
        .filter(
          (each): each is AttributeReference =>
            each.kind === 'attribute' && each.element.name === 'img' && each.attribute === 'src',
        );
      const edits = Array.from(
        groupRows(elements, ({ holder }) => holder),
        ([holder, references]) => {
          const loads = loadsWith(site, file, holder);
          const isBelow = loads.length > 0 && loads.every(({ row }) => row.pixelsBelowFold !== undefined);
          if (!isBelow || site.lockOf(holder)) return [];
          const all = references.map((reference) => {
            const { element } = reference;
            if (/^lazy$/i.test(attributeOf(element, 'loading') ?? '')) return [];
            if (['loading', 'fetchpriority', 'onload'].some((name) => element.attributes.has(name))) return null;
            const room = roomEdits(reference, file, loads, site);
            return room && [...room, { url: holder.url, ...setAttribute(element, 'loading', 'lazy') }];
          });
          // One element that loads it at once is enough to fetch it.
          return all.every((each) => each !== null) ? all.flat() : [];
        },
      ).flat();
      const { length } = file.bytes;
      return edits.length > 0
        ? { files: [], edits, afterBytes: length, deferredBytes: length, note: 'Loaded when it comes near' }
        : null;
    },
  },
};
