import { DESKTOP_CHANNEL, type DesktopBridge, type HostMessage } from '@shared/contract/message';
import { contextBridge, ipcRenderer } from 'electron';

const bridge: DesktopBridge = {
  send: (message) => ipcRenderer.send(DESKTOP_CHANNEL, message),
  // The event is left behind, because it would hand the page ipcRenderer itself.
  listen: (listener) => void ipcRenderer.on(DESKTOP_CHANNEL, (_event, message: HostMessage) => listener(message)),
};

contextBridge.exposeInMainWorld('tablesmith', bridge);
