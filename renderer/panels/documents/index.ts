// Pictures and pages, saved or printed.

export { ExportMenu } from './export-menu';
export { pngInBase64 } from './png';
export { printPage, savePageAsPdf } from './print';
export { pickFileFor, saveDocument } from './save';
