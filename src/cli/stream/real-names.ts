import { closeSync, openSync, renameSync } from 'node:fs';
import type { JobReport } from '../../command-page/stream';
import { messageOf } from '../../core/errors';

/**
 * Chrome holds back programs and packages (.deb, .sh, .jar) until someone approves them, and the command has no window
 * for that. The user has asked for the file by name, so Chrome saves it with this suffix, and the command takes it off.
 */
export const UNFINISHED = '.weighbridge';

/** Never overwrites a file: a name that is taken gets a number, as it would from Chrome. */
function moveToRealName(path: string): string {
  const wanted = path.slice(0, path.lastIndexOf(UNFINISHED)).replace(/ \(\d+\)(?<=\.\w+ \(\d+\))$/, '');
  for (let number = 0; ; number++) {
    const name = number ? wanted.replace(/(\.tar)?(\.[^./\\]+)?$/, ` (${number})$&`) : wanted;
    try {
      closeSync(openSync(name, 'wx'));
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'EEXIST') continue;
      throw error;
    }
    renameSync(path, name);
    return name;
  }
}

/** Gives the files of a job that has ended their real names, on the disk and wherever its report mentions them. */
export function withRealNames(job: JobReport): JobReport {
  if (job.savedPaths.length === 0) return job;
  try {
    const moves = job.savedPaths.map((path) => ({ from: path, to: moveToRealName(path) }));
    const rename = (text: string): string => {
      const move = moves.find(({ from }) => text.endsWith(from));
      return move ? text.slice(0, -move.from.length) + move.to : text;
    };
    return JSON.parse(JSON.stringify(job), (_, value) => (typeof value === 'string' ? rename(value) : value));
  } catch (error) {
    return { ...job, state: 'failed', error: `The file was saved, but not under its own name: ${messageOf(error)}` };
  }
}
