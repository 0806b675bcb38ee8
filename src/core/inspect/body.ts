export { receivedBytes, sniff, textOf } from '../body';
