// Does the heavy work of one fix at a time.
import { type FixJob, makeFix } from '../../core/fixes/registry';
import { doJobs } from '../worker-pool';
import { tools } from './tools';

doJobs((job: FixJob) => makeFix(job, tools));
