// Measures one body at a time.
import { measure, type Subject } from '../../core/inspect/measure';
import { tools } from '../fixes/tools';
import { doJobs } from '../worker-pool';
import { fetchMap } from './download';

doJobs((subject: Subject) => measure(subject, { ...tools, fetchMap }));
