// Tables and lines, on a sheet that pans and zooms.

export { draw, LinkLine } from './draw';
export { ARROWS, type Camera, CLICK_SLACK, screenPoint, useViewport } from './use-viewport';
