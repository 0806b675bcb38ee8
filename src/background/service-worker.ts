import { shareDebugger } from './debugger-attachment';
import { startJobs } from './jobs/start';

// Chrome wakes a stopped worker only for listeners that are added in its first turn.
shareDebugger();
startJobs();
