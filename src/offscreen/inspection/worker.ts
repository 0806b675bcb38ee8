// Measures one body at a time.
import { NO_BYTES } from '../../core/bytes';
import { styleEdits } from '../../core/fixes/styles';
import { measure, type Subject } from '../../core/inspect/measure';
import { tools } from '../fixes/tools';
import { doJobs } from '../worker-pool';
import { fetchMap } from './download';

/** Loads what nearly every page needs. */
async function prepare(): Promise<void> {
  await Promise.all([tools.brotli(NO_BYTES), styleEdits(''), import('acorn')]);
}

doJobs((subject: Subject | null) => (subject ? measure(subject, { ...tools, fetchMap }) : prepare()));
