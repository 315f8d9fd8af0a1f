import { prepare } from './global-setup';

export default () => prepare(['node', 'renderer']);
