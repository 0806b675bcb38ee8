import { sniff } from '../body';
import type { Bytes } from '../bytes';
import { mergeFontUses } from '../report/font-use';
import { leftAlone, type MakingFix } from './define';
import type { FontOrder, MadeFont } from './fonts/make';
import { MIN_BYTES } from './limits';
import { addressBeside, fileLike, nameOf, type SiteFile } from './site/file';
import type { Site } from './site/site';

const OUR_SUBSET = /\.subset\.[\da-f]{8}\.woff2$/;

/** A script's or a header's preload would go on asking for the old file, beside the new one. */
const isLoadedElsewhere = (file: SiteFile, site: Site): boolean =>
  site.mentionsOf(file).some(({ code }) => !code.isData) ||
  site.pages.some((page) =>
    page.file.headers.some(([name, value]) => name === 'link' && value.includes(nameOf(file.url))),
  );

/** A canvas does not draw again when the whole font arrives, so an icon that the subset lacks would stay missing. */
const mayBeOnCanvas = (family: string, { code }: Site): boolean =>
  code.some(({ text }) => text.includes('fillText')) && code.some(({ text }) => text.includes(family));

export const fonts: MakingFix<FontOrder, MadeFont> = {
  appliesTo: ({ url, bytes }) =>
    bytes.length >= MIN_BYTES && sniff(bytes).kind === 'font' && !OUR_SUBSET.test(nameOf(url)),
  make: async ({ bytes }, order) => (await import('./fonts/make')).makeFont(bytes, order),
  inSite: {
    group: 'fonts',
    async plan(file, site, make) {
      // The other formats of a font are there for other browsers.
      if (site.loadsOf(file).length === 0) return null;
      const uses = site.copiesOf(file).flatMap((copy) => site.loadsOf(copy).flatMap(({ row }) => row.fontUse ?? []));
      const { subset, whole } = await make({ use: uses.length > 0 ? mergeFontUses(uses) : null, convertsWhole: true });
      if (!subset && !whole) return null;

      const { faceEdits, familyOf, isFaceSource, isPreload, preloadEdits } = await import('./fonts/edits');
      const faces = site.referencesTo(file).filter(isFaceSource);
      const preloads = site.referencesTo(file).filter(isPreload);
      for (const reference of [...faces, ...preloads]) {
        const lock = site.lockOf(reference);
        if (lock) throw leftAlone(lock.code, `${reference.holder.url} names it. ${lock.reason}`);
      }
      if (faces.length === 0) throw leftAlone('unsafe', 'No @font-face rule of the site’s style sheets names it.');
      if (isLoadedElsewhere(file, site) && !site.isKeptOffline(file))
        throw leftAlone('unsafe', 'A script or a Link header names it too, and would go on loading the old file.');
      if (subset?.isOfIcons && faces.some((face) => mayBeOnCanvas(familyOf(face), site)))
        throw leftAlone('unsafe', 'A script may draw its icons on a canvas, which does not wait for the whole font.');

      const beside = async (bytes: Bytes, label: string): Promise<SiteFile> =>
        fileLike(
          file,
          { bytes, headers: [['content-type', 'font/woff2']] },
          await addressBeside(file.url, bytes, label, 'woff2'),
        );
      const subsetFile = subset && (await beside(subset.bytes, 'subset'));
      const wholeFile = whole && (await beside(whole, 'whole'));
      const files = [subsetFile ?? [], wholeFile ?? []].flat();
      const [first] = files as [SiteFile];
      const made = { subset: subset && { ...subset, url: first.url }, wholeUrl: wholeFile?.url };
      const edits = await Promise.all([
        ...faces.map((face) => faceEdits(face, made)),
        ...preloads.map((preload) => preloadEdits(preload, first)),
      ]);
      const where = subset?.blanksNames ? ', for Chromium-based browsers' : '';
      const note = subset ? `A WOFF2 subset of ${subset.holds}${where}, with the whole font behind it` : 'WOFF2';
      return { files, edits: edits.flat(), afterBytes: first.bytes.length, note };
    },
  },
};
