// What a view, trigger, routine or event has besides its body.

export { ObjectFields } from './object-fields';
