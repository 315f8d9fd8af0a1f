// Calls to the main process, and what is kept there.

export { saveSoon } from './autosave';
export { answerQuestionsWith, call, subscribe, useHostStatus, workInHand } from './client';
export {
  invalidate,
  queryClient,
  refreshSchema,
  routeQuery,
  type Task,
  useEvent,
  useRoute,
  useTask,
} from './ipc';
export { askBeforeLeaving } from './leaving';
export { setPreference, usePreference, usePreferenceValues } from './preferences';
export { isDesktop } from './transport';
