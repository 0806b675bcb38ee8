import type { Readings } from '../core/scripts/readings';
import { shownImages } from './actions/oversized-images';

/** What gatherers can ask of a page. */
export const READERS: { [Name in keyof Readings]: () => Readings[Name] | Promise<Readings[Name]> } = {
  images: shownImages,
};
