import { shareDebugger } from './debugger-attachment';
import { watchFrameLeases } from './frame-leases';
import { startInspections } from './inspection/inspections';
import { startJobs } from './jobs/start';
import { startLog } from './log';
import { supportPopup } from './popup-support';
import { serveReplays } from './replay/replay';
import { startWeighing } from './weight/start';
import { welcomeOnInstall } from './welcome';

// Chrome wakes a stopped worker only for listeners that are added in its first turn.
startLog();
shareDebugger();
watchFrameLeases();
startWeighing();
startJobs();
supportPopup();
welcomeOnInstall();
startInspections();
serveReplays();

// By default content scripts, and so a page that takes over its process, may read the snippets and settings.
void chrome.storage.local.setAccessLevel({ accessLevel: 'TRUSTED_CONTEXTS' });
