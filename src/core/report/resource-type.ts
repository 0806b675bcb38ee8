import type { ResourceType } from './report';

/** The names that `webRequest`, the debugger and HAR files use, in lower case. */
const BY_NAME = new Map<string, ResourceType>([
  ['main_frame', 'document'],
  ['sub_frame', 'document'],
  ['document', 'document'],
  ['script', 'script'],
  ['stylesheet', 'stylesheet'],
  ['image', 'image'],
  ['media', 'media'],
  ['texttrack', 'media'],
  ['font', 'font'],
  ['xmlhttprequest', 'fetch'],
  ['xhr', 'fetch'],
  ['fetch', 'fetch'],
  ['eventsource', 'fetch'],
  ['websocket', 'websocket'],
]);

const BY_MIME_TYPE: [RegExp, ResourceType][] = [
  [/^image\//, 'image'],
  [/^(video|audio)\/|mpegurl|dash\+xml/, 'media'],
  [/font|woff/, 'font'],
  [/(java|ecma)script/, 'script'],
  [/^text\/css/, 'stylesheet'],
  [/html/, 'document'],
  [/json|event-stream/, 'fetch'],
];

/** Goes by what the browser loaded it as, and by the MIME type where the browser does not say. */
export const resourceTypeOf = (name: string | null | undefined, mimeType: string | null): ResourceType =>
  BY_NAME.get(name?.toLowerCase() ?? '') ??
  BY_MIME_TYPE.find(([pattern]) => pattern.test(mimeType ?? ''))?.[1] ??
  'other';
