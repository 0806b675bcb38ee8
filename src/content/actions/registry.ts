import type { ActionName } from '../../core/scripts/actions';
import type { Action } from './action';
import { dom } from './dom';
import { listEagerImages } from './eager-images';
import { fonts } from './fonts';
import { inline } from './inline';
import { listOversizedImages } from './oversized-images';
import { renderBlocking } from './render-blocking';
import { scroll } from './scroll';
import { storage } from './storage';
import { vitals } from './vitals';

export const REGISTRY: Record<ActionName, Action> = {
  'oversized-images': listOversizedImages,
  'eager-images': listEagerImages,
  'render-blocking': renderBlocking,
  fonts,
  inline,
  dom,
  storage,
  vitals,
  scroll,
};
