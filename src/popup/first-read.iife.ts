// Asks Chrome while the popup's own script is still loading. Later, the answers would wait for it to open the window.
import { firstRead } from './first-read';

void firstRead();
