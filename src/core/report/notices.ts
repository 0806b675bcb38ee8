import type { ReportNotice } from './report';

/** Everything that a recording may have to tell its reader. `partial` ones make the total a lower bound. */
const NOTICES = {
  late: {
    partial: true,
    message:
      'This page was open before Weighbridge began recording, so the count is partial. Reload it to count it all.',
  },
  restarted: {
    partial: true,
    message: 'Chrome stopped the recorder while this page was loading, so some requests may be missing. Reload it.',
  },
  'limited-access': {
    partial: true,
    message:
      'Weighbridge’s site access is limited, so requests to other sites may be missing. Allow it on all sites in its details at chrome://extensions, or weigh exactly.',
  },
  cancelled: { partial: true, message: 'The debugger was cancelled. This is what had been measured by then.' },
  closed: {
    partial: true,
    message: 'The tab was closed during the recording. This is what had been measured by then.',
  },
  crashed: { partial: true, message: 'The page crashed during the recording. This is what had been measured by then.' },
  detached: {
    partial: true,
    message:
      'Chrome took the debugger away, and the recording could not go on without it. This is what had been measured by then.',
  },
  stopped: { partial: true, message: 'The recording was stopped before the page had settled.' },
  interrupted: {
    partial: true,
    message: 'Chrome stopped the recorder during the exact recording, so it is incomplete. Weigh the page again.',
  },
  unsettled: {
    partial: true,
    message: 'The page never settled: it was still loading when time ran out. This is what had arrived by then.',
  },
  'not-cold': {
    partial: true,
    message:
      'Some files came from a cache or a service worker that could not be set aside. Close the site’s other tabs and weigh it again.',
  },
  playing: {
    partial: true,
    message:
      'A video or sound was still playing, and goes on downloading. To weigh a fixed stretch of it, use Wait (--wait).',
  },
  'frame-ratio': {
    partial: false,
    message:
      'Chrome keeps frames from other sites at this screen’s own pixel ratio, so their images may differ on the device. The command has no such limit.',
  },
  polling: {
    partial: false,
    message: 'The page goes on polling for as long as it is open. The polls so far count; Wait (--wait) takes in more.',
  },
  'reloads-itself': {
    partial: false,
    message: 'The page reloads itself again and again. This report is of its first load.',
  },
  'debugger-lost': {
    partial: false,
    message: 'Chrome took the debugger away, as it does when a page shows a PDF. The rest was measured live.',
  },
  'early-hints': {
    partial: true,
    message:
      'The server sent Early Hints, and live mode cannot see a hinted file that the page does not use. Weigh it exactly.',
  },
  'exact-failed': { partial: false, message: 'The exact recording could not start.' },
  'not-blocked': { partial: false, message: 'A pattern blocked nothing.' },
  'not-kept': { partial: false, message: 'This report could not be added to the history.' },
  'no-coverage': { partial: false, message: 'The page did not report its unused code. Weigh it again to look for it.' },
  'not-inspected': { partial: false, message: 'The responses could not be inspected. Weigh the page again.' },
  'load-failed': { partial: false, message: 'The page did not load.' },
  'error-status': { partial: false, message: 'The server answered with an error, so this is an error page.' },
  restored: {
    partial: false,
    message: 'Restored from the back/forward cache with no new download. These are the bytes of the original load.',
  },
  prerendered: { partial: false, message: 'Chrome prerendered this page, so it was downloaded before you opened it.' },
  prefetched: {
    partial: false,
    message: 'Chrome prefetched this page’s document, so it was downloaded before you opened it.',
  },
  'request-failed': { partial: false, message: 'A request failed, so the whole page may weigh more.' },
  'step-failed': { partial: false, message: 'A step failed.' },
  'moved-on': {
    partial: false,
    message: 'The tab moved to another document during the recording. This report is of the last one.',
  },
  'worker-bypassed': {
    partial: false,
    message: 'The site’s service worker was bypassed, since a first visit has none. Its own downloads are not counted.',
  },
  'worker-shared': {
    partial: false,
    message: 'Another tab shares this site’s workers. Their own downloads go to the tab that last loaded the site.',
  },
  'still-open': { partial: false, message: 'Some connections were still open at the end. Their bytes so far count.' },
  'live-after': { partial: false, message: 'Requests made after the exact recording ended are measured live.' },
  overhead: {
    partial: false,
    message:
      'Bytes that Chrome does not reveal, such as compressed headers, could matter on this page, so small requests count as unknown.',
  },
  folded: { partial: false, message: 'This page made so many requests that small ones are grouped. Totals hold all.' },
} as const;

export type NoticeCode = keyof typeof NOTICES;

export const noticeOf = (code: NoticeCode, message: string = NOTICES[code].message): ReportNotice => ({
  code,
  message,
});

export const makesPartial = ({ code }: ReportNotice): boolean => NOTICES[code as NoticeCode]?.partial ?? false;

/** Whether a recording failed to see a visit through. A page that is still playing or had Early Hints is only marked. */
export const endedEarly = (notices: readonly ReportNotice[]): boolean =>
  notices.some(
    (notice) =>
      notice.code === 'step-failed' ||
      (makesPartial(notice) && notice.code !== 'playing' && notice.code !== 'early-hints'),
  );
