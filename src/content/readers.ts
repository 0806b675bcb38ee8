import type { Readings } from '../core/gatherers/readings';
import { backgroundImages } from './actions/background-images';
import { findEagerImages } from './actions/eager-images';
import { loadedImages } from './actions/elements';
import { loadedFonts } from './actions/fonts';
import { heavyInlineData } from './actions/inline';
import { shownImages } from './actions/oversized-images';

/** What gatherers can ask of a page. */
export const READERS: { [Name in keyof Readings]: () => Readings[Name] | Promise<Readings[Name]> } = {
  images: async () => ({ shown: await shownImages(), backgrounds: backgroundImages() }),
  use: () => ({
    shownImages: loadedImages().flatMap((image) => (image.getClientRects().length ? image.currentSrc : [])),
    eagerImages: findEagerImages(),
    fonts: loadedFonts().listed,
    inlineData: heavyInlineData(),
  }),
};
