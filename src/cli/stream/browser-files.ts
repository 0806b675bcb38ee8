import { accessSync, constants, mkdirSync } from 'node:fs';
import { messageOf } from '../../core/errors';
import type { Session } from '../browser/session';

/** Puts local files in a file input of the driver page, as a user would pick them. */
export async function pickFiles({ protocol, sessionId }: Session, files: string[]): Promise<void> {
  const expression = `document.body.appendChild(Object.assign(document.createElement('input'), { type: 'file', multiple: true }))`;
  const { result } = await protocol.send('Runtime.evaluate', { expression }, sessionId);
  await protocol.send('DOM.setFileInputFiles', { objectId: result.objectId, files }, sessionId);
}

export function prepareOutputFolder(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true });
    accessSync(folder, constants.W_OK);
  } catch (error) {
    throw new Error(`${folder} cannot be written to (${messageOf(error)}). Choose another folder with --out.`);
  }
}

/** The preferences that make `folder` the browser's Downloads folder. */
export const downloadInto = (folder: string): object => ({
  download: { default_directory: folder },
  safebrowsing: { enabled: false },
});
