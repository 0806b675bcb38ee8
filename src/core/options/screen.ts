/** The screen and user agent that the page is loaded with. */
import * as v from 'valibot';
import { type DebuggerSession, type DebuggerTarget, isDocument } from '../protocol';
import { DEVICES } from '../report/conditions';
import { defineOption } from './define';

interface Viewport {
  width: number;
  height: number;
  /** Without it, the device's own. */
  pixelRatio: number | undefined;
}

/** The phone that Lighthouse emulates, a Moto G Power, so that the two tools' figures can be compared. */
const PHONE = { width: 412, height: 823, pixelRatio: 1.75 };
const PHONE_HINTS = {
  platform: 'Android',
  platformVersion: '11.0.0',
  architecture: '',
  model: 'moto g power (2022)',
  mobile: true,
};
const SIDES = { least: 100, most: 10_000 };
const RATIOS = { least: 0.25, most: 8 };

/** Chrome's string for every Android phone, with this browser's version. */
function phoneUserAgent(): string {
  const version = /Chrome\/(\d+)/.exec(navigator.userAgent)?.[1];
  return `Mozilla/5.0 (Linux; Android 10; K) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/${version}.0.0.0 Mobile Safari/537.36`;
}

const ratioOf = ({ pixelRatio }: Viewport, mobile: boolean): number => pixelRatio ?? (mobile ? PHONE.pixelRatio : 1);

/** Chrome's emulation leaves a cross-site frame at the real screen's pixel ratio, so the command changes that one too. */
const ratioFlags = (size: Viewport, mobile: boolean): string[] => [
  `--force-device-scale-factor=${ratioOf(size, mobile)}`,
];

/** Only the page takes a size. Its frames are laid out within it, whichever process they are in. */
function emulateViewport(session: DebuggerSession, size: Viewport, mobile: boolean): void {
  const { width, height } = size;
  const deviceScaleFactor = ratioOf(size, mobile);
  const metrics = { width, height, deviceScaleFactor, mobile, screenWidth: width, screenHeight: height };
  session.inEveryTarget(
    (target) => target === session.page && target.send('Emulation.setDeviceMetricsOverride', metrics),
    (target) => target === session.page && target.send('Emulation.clearDeviceMetricsOverride'),
  );
}

function setTouch(target: DebuggerTarget, enabled: boolean): unknown {
  return isDocument(target) && target.send('Emulation.setTouchEmulationEnabled', { enabled, maxTouchPoints: 5 });
}

export const device = defineOption({
  label: 'Device',
  help: `The screen and user agent. A phone is ${PHONE.width}x${PHONE.height}@${PHONE.pixelRatio}, with touch.`,
  takes: 'desktop,mobile',
  ownControl: true,
  byDefault: 'desktop',
  schema: v.pipe(
    v.string('is mobile or desktop'),
    v.transform((typed) =>
      typed
        .trim()
        .toLowerCase()
        .replace(/^phone$/, 'mobile'),
    ),
    v.picklist(DEVICES, ({ input }) => `is mobile or desktop, not "${input}"`),
  ),
  condition: { of: (value) => value },
  chromeFlags: (_mobile, options) => (options.viewport ? [] : ratioFlags(PHONE, true)),
  apply(_mobile, session, options) {
    if (!options.viewport) emulateViewport(session, PHONE, true);
    const agent = { userAgent: phoneUserAgent(), platform: 'Linux armv81', userAgentMetadata: PHONE_HINTS };
    session.inEveryTarget(
      ({ send }) => send('Network.setUserAgentOverride', agent),
      ({ send }) => send('Network.setUserAgentOverride', { userAgent: '' }),
    );
    session.inEveryTarget(
      (target) => setTouch(target, true),
      (target) => setTouch(target, false),
    );
  },
});

function readViewport(typed: string): Viewport | null {
  const [, width, height, ratio] = /^\s*(\d+)\s*[x×]\s*(\d+)\s*(?:@\s*(\d*\.?\d+)x?)?\s*$/i.exec(typed) ?? [];
  const fits = (text: string | undefined, { least, most }: typeof SIDES): boolean =>
    Number(text) >= least && Number(text) <= most;
  if (!fits(width, SIDES) || !fits(height, SIDES) || !fits(ratio ?? '1', RATIOS)) return null;
  return { width: Number(width), height: Number(height), pixelRatio: ratio ? Number(ratio) : undefined };
}

const VIEWPORT_FORM = `takes a size such as 390x844@3, with sides from ${SIDES.least} to ${SIDES.most} and a pixel ratio from ${RATIOS.least} to ${RATIOS.most}`;

export const viewport = defineOption({
  label: 'Viewport',
  help: 'Width and height in CSS pixels, and the pixel ratio.',
  takes: '390x844@3',
  example: '390x844@3',
  schema: v.pipe(
    v.string(VIEWPORT_FORM),
    v.check(
      (typed) => readViewport(typed) !== null,
      ({ input }) => `${VIEWPORT_FORM}, not "${input}"`,
    ),
    v.transform((typed) => readViewport(typed) as Viewport),
  ),
  condition: { of: ({ width, height, pixelRatio }) => `${width}x${height}${pixelRatio ? `@${pixelRatio}` : ''}` },
  chromeFlags: (size, options) => ratioFlags(size, options.device === 'mobile'),
  apply: (size, session, options) => emulateViewport(session, size, options.device === 'mobile'),
});
