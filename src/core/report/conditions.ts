/** The screen that a page was loaded on, which decides what it downloads. */

export const DEVICES = ['desktop', 'mobile'] as const;

export type Screen = {
  device: (typeof DEVICES)[number];
  /** The viewport in CSS pixels. All three are `null` where the page could not be asked. */
  width: number | null;
  height: number | null;
  pixelRatio: number | null;
};

export type ConditionValue = string | number | boolean | null | string[];

/** The screen, and an entry for each option that changes a total, under the option's name. */
export type Conditions = Screen & { [option: string]: ConditionValue };

/** A report that does not know its screen is taken for a desktop's, which is all that earlier releases recorded. */
export const UNKNOWN_SCREEN: Screen = { device: 'desktop', width: null, height: null, pixelRatio: null };

/** Runs in the page's top frame, and may be sent there as text. It sees DevTools' device mode as it sees ours. */
export function readScreen(): Screen {
  const mobile = /Mobi|Android/.test(navigator.userAgent);
  // A phone lays out a page with no viewport tag 980 pixels wide, whatever its screen.
  const [width, height] = mobile ? [screen.width, screen.height] : [innerWidth, innerHeight];
  return {
    device: mobile ? 'mobile' : 'desktop',
    width: width || null,
    height: height || null,
    pixelRatio: Math.round(devicePixelRatio * 1000) / 1000,
  };
}

/** "Phone, 412 × 823 at 1.75x". */
export function describeScreen({ device, width, height, pixelRatio }: Screen = UNKNOWN_SCREEN): string {
  const size = width && height ? `, ${width} × ${height}` : '';
  const density = pixelRatio && pixelRatio !== 1 ? ` at ${pixelRatio}x` : '';
  return `${device === 'mobile' ? 'Phone' : 'Desktop'}${size}${density}`;
}

/** Chrome's debugging bar takes up to this much of a window's height, and comes and goes by itself. */
const BAR_HEIGHT = 60;

export function isSameScreen(a: Screen = UNKNOWN_SCREEN, b: Screen = UNKNOWN_SCREEN): boolean {
  const agree = (x: number | null, y: number | null, slack = 0): boolean => !x || !y || Math.abs(x - y) <= slack;
  return (
    a.device === b.device &&
    agree(a.width, b.width) &&
    agree(a.height, b.height, BAR_HEIGHT) &&
    agree(a.pixelRatio, b.pixelRatio)
  );
}
