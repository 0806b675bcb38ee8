import type { Readings } from '../core/gatherers/readings';
import { findEagerImages } from './actions/eager-images';
import { readFonts } from './actions/fonts';
import { imageUses } from './actions/image-uses';
import { heavyInlineData } from './actions/inline';
import { readImages } from './actions/oversized-images';

/** What gatherers can ask of a page. */
export const READERS: { [Name in keyof Readings]: () => Readings[Name] | Promise<Readings[Name]> } = {
  images: readImages,
  use() {
    const uses = imageUses();
    const fetched = uses.flatMap(({ kind, url }) => (kind !== 'named' && url.startsWith('http') ? url : []));
    return {
      shownImages: [...new Set(fetched)],
      eagerImages: findEagerImages(uses),
      fonts: readFonts(),
      inlineData: heavyInlineData(),
    };
  },
};
