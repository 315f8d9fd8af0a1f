import { notify } from '@renderer/base/notify';
import { call, isDesktop } from '@renderer/host';
import { savePdf } from '@shared/contract/reports';
import { type DocumentFile, pickFileFor } from './save';

/** It stays until the next is printed, since some browsers read it after `print` has returned. */
let frame: HTMLIFrameElement | undefined;

/** Opens the print dialog on a whole page, in a frame that runs no script. */
export async function printPage(html: string): Promise<void> {
  frame?.remove();
  const own = Object.assign(document.createElement('iframe'), { title: 'Page to print', srcdoc: html, tabIndex: -1 });
  frame = own;
  own.setAttribute('sandbox', 'allow-same-origin allow-modals');
  own.style.cssText = 'position: fixed; top: 0; width: 0; height: 0; border: 0; visibility: hidden';
  await new Promise((resolve) => {
    own.addEventListener('load', resolve, { once: true });
    document.body.append(own);
  });
  // The browser names the PDF after the outer page.
  const { title } = document;
  document.title = own.contentDocument?.title || title;
  own.contentWindow?.print();
  document.title = title;
}

export async function savePageAsPdf(file: Omit<DocumentFile, 'extension'>, html: string): Promise<void> {
  if (!isDesktop) {
    notify('In the print dialog, choose Save as PDF.', 'info');
    return printPage(html);
  }
  const path = await pickFileFor({ ...file, extension: 'pdf' });
  if (!path) return;
  await call(savePdf, { path, html });
  notify(`Saved ${path}.`);
}
