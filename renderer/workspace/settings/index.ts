// What the settings page lets the user choose.

export { readSetting, SETTING_RANGES, type Settings, useSetting } from './settings';
