import { EventEmitter } from 'node:events';
import { readFileSync } from 'node:fs';
import { runInNewContext } from 'node:vm';

/** The parts of the `electron` module that we use. It keeps the documented rules on timing, and clones messages. */
export function electronStandIn() {
  let ready = false;
  const whenReady = async () => {
    await new Promise((resolve) => setTimeout(resolve));
    ready = true;
  };
  const seen: Record<string, any> = { paths: {}, windows: [], dialogs: [], messageBoxes: [] };
  const only =
    (when: 'before' | 'after', name: string, work: (...args: any[]) => unknown = (value) => value) =>
    (...args: any[]) => {
      if (ready !== (when === 'after')) throw new Error(`${name} may only be used ${when} ready`);
      seen[name] = work(...args) ?? true;
      return seen[name];
    };

  class BrowserWindow extends EventEmitter {
    static getAllWindows = () => seen.windows.filter((window: BrowserWindow) => !window.closed);
    closed = false;
    url = '';
    options: any;
    /** What the preload script exposed to the page. */
    page: Record<string, any> = {};
    frame: any = { parent: null, url: '' };
    toPage = new EventEmitter();
    webContents = Object.assign(new EventEmitter(), {
      ipc: new EventEmitter(),
      isDestroyed: () => this.closed,
      send: (channel: string, message: unknown) =>
        this.toPage.emit(channel, { sender: 'ipcRenderer' }, structuredClone(message)),
      /** The page that the window's own session serves stands in for its PDF. */
      printToPDF: async () => Buffer.from(await (await seen.servePartition({ url: this.frame.url })).text()),
      setWindowOpenHandler: (handler: unknown) => Object.assign(seen, { windowOpenHandler: handler }),
    });

    constructor(options: any) {
      super();
      if (!ready) throw new Error('A window may only be made after ready');
      this.options = options;
      seen.windows.push(this);
    }
    getNormalBounds = () => ({ x: 10, y: 20, width: 1000, height: 700 });
    isMaximized = () => false;
    isDestroyed = () => this.closed;
    isMinimized = () => false;
    focus = () => undefined;
    destroy = () => Object.assign(this, { closed: true });
    close() {
      let prevented = false;
      this.emit('close', { preventDefault: () => (prevented = true) });
      if (prevented) return;
      this.closed = true;
      this.webContents.emit('destroyed');
      this.emit('closed');
    }
    async loadURL(url: string) {
      this.frame.url = url;
      if (!this.options.webPreferences.preload) return;
      const renderer = {
        contextBridge: { exposeInMainWorld: (name: string, api: unknown) => Object.assign(this.page, { [name]: api }) },
        ipcRenderer: {
          on: (channel: string, listener: any) => this.toPage.on(channel, listener),
          send: (channel: string, message: unknown) =>
            this.webContents.ipc.emit(channel, { senderFrame: this.frame }, structuredClone(message)),
        },
      };
      // A sandboxed preload is a plain script that can require Electron and no file.
      runInNewContext(readFileSync(this.options.webPreferences.preload, 'utf8'), {
        require: (name: string) => {
          if (name !== 'electron') throw new Error(`module not found: ${name}`);
          return renderer;
        },
      });
      this.url = url;
    }
  }

  const showDialog = (answer: unknown) => async (_window: unknown, options: unknown) =>
    seen.dialogs.push(options) && answer;
  const electron = {
    app: Object.assign(new EventEmitter(), {
      whenReady,
      setPath: only('before', 'setPath', (name, path) => Object.assign(seen.paths, { [name]: path })),
      getLocaleCountryCode: () => 'GB',
      requestSingleInstanceLock: () => true,
      /** As Electron does: a window that refuses to close calls the quit off. */
      quit() {
        electron.app.emit('before-quit');
        for (const window of BrowserWindow.getAllWindows()) window.close();
        if (BrowserWindow.getAllWindows().length > 0) return;
        electron.app.emit('will-quit', { preventDefault: () => (seen.quitWaited = true) });
      },
      exit: (code: number) => Object.assign(seen, { exitCode: code }),
    }),
    BrowserWindow,
    protocol: {
      registerSchemesAsPrivileged: only('before', 'schemes'),
      handle: only('after', 'serve', (_scheme, handler) => handler),
    },
    session: {
      fromPartition: () => ({
        protocol: {
          isProtocolHandled: () => Boolean(seen.servePartition),
          handle: only('after', 'servePartition', (_scheme, handler) => handler),
        },
      }),
      defaultSession: {
        setPermissionRequestHandler: only('after', 'permissionRequest'),
        setPermissionCheckHandler: only('after', 'permissionCheck'),
      },
    },
    Menu: { buildFromTemplate: (template: unknown) => template, setApplicationMenu: only('after', 'menu') },
    screen: {
      getAllDisplays: only('after', 'displays', () => [{ workArea: { x: 0, y: 0, width: 1920, height: 1080 } }]),
    },
    powerMonitor: { on: only('after', 'powerMonitor') },
    nativeTheme: { shouldUseDarkColors: false },
    safeStorage: { isAsyncEncryptionAvailable: async () => false },
    dialog: {
      showOpenDialog: showDialog({ canceled: false, filePaths: ['/chosen.sql'] }),
      showSaveDialog: showDialog({ canceled: true, filePath: '' }),
      showMessageBox: (_window: unknown, options: any) =>
        new Promise((resolve) => {
          const press = (label: string) => resolve({ response: options.buttons.indexOf(label) });
          seen.messageBoxes.push({ ...options, press });
        }),
      showErrorBox: (title: string, text: string) => console.error(title, text),
    },
  };
  return { electron, seen };
}
