import { startDesktop } from './hosts/desktop/start';

startDesktop();
