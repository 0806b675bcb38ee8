// Asks Chrome while the popup's own script is still loading. Later, the answers would wait for it to open the window.
import { readFirst } from './first-read';

globalThis.firstRead = readFirst();
