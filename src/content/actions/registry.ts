import type { ActionName } from '../../core/scripts/actions';
import type { Action } from './action';
import { dom } from './dom';
import { eagerImages } from './eager-images';
import { fonts } from './fonts';
import { inline } from './inline';
import { oversizedImages } from './oversized-images';
import { renderBlocking } from './render-blocking';
import { scroll } from './scroll';
import { storage } from './storage';
import { vitals } from './vitals';

export const REGISTRY: Record<ActionName, Action> = {
  'oversized-images': oversizedImages,
  'eager-images': eagerImages,
  'render-blocking': renderBlocking,
  fonts,
  inline,
  dom,
  storage,
  vitals,
  scroll,
};
