/** The fields that gatherers add to a request and to a report. */

import type { DrawnAs } from './drawn-as';
import type { FontUse } from './font-use';
import type { DrawnBox, Pixels } from './image-geometry';
import type { PageTiming } from './timing';

/** The characters of a script or style sheet, and how many never ran or matched. */
export interface Coverage {
  total: number;
  unused: number;
  /** Where the unused ones are: a digit for each equal slice of the file, from 0 for all used to 9 for none. */
  profile?: string;
  /** On a script of the load, where steps followed: the profile as it stood before the first of them. */
  loadProfile?: string;
}

export interface CoverageFields {
  coverage?: Coverage;
}

/** How an image was drawn, merged over every look at the page. */
export interface ImageUse {
  /** The file's own pixels, where an element told them. */
  natural?: Pixels;
  /** The largest box of each fit, or `null` if it is somewhere drawn at its own size. */
  boxes: DrawnBox[] | null;
}

export interface ImageFields {
  imageUse?: ImageUse;
  drawnAs?: DrawnAs;
  /** Set on an image with more pixels than the page shows: those of the file, and the most that it needs at density 2 or more. */
  oversized?: { natural: Pixels; needed: Pixels };
  /** Set on an image that is drawn scaled, and by no `<img>`. Its own size is known once it is inspected. */
  background?: DrawnBox[];
}

export interface ImageReportFields {
  /** The images were measured in the open page. */
  imagesChecked?: boolean;
}

export interface PageUseFields {
  /** Set on an image that loads at once, though it starts this far under the first screen. */
  pixelsBelowFold?: number;
  /** Set on an image that some look found on the first screen, or loading lazily already. */
  notDeferrable?: boolean;
  /** On a font: whether every look found that nothing had asked for it, and that no hidden text would. */
  unusedFont?: boolean;
  /** On a font that text is set in, merged over every look at the page. */
  fontUse?: FontUse;
  /** On an unused font: a `<link>` of the page preloads it. */
  preloaded?: boolean;
  /** The large `data:` URLs in a document or style sheet, and their length. */
  inlineData?: { count: number; bytes: number };
}

export interface PageUseReportFields {
  /** The open page was asked for its eager images, unused fonts and inline data. */
  pageUseChecked?: boolean;
}

export interface IconFields {
  /** The icons that Font Awesome's script drew at any look, such as `fas house`. */
  icons?: string[];
}

export interface SignInFields {
  /** The path at which the open page asked for a password, or `null` if it asked for none. */
  passwordPath?: string | null;
  /** The address, without its query, that a recording asked for before a script or a refresh moved the tab on. */
  movedFrom?: string;
}

export interface TimingFields {
  /** The page could paint nothing until this had arrived. */
  renderBlocking?: boolean;
}

export interface TimingReportFields {
  timing?: PageTiming;
}

/** What the gatherers add to a request, and to a report. */
export interface GatheredRequestFields extends TimingFields, CoverageFields, ImageFields, PageUseFields {}

export interface GatheredReportFields
  extends TimingReportFields,
    ImageReportFields,
    PageUseReportFields,
    IconFields,
    SignInFields {}
