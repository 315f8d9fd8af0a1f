import { AppError } from '@shared/base/error';
import type { Params, SearchSource } from '@shared/contract/search';
import { openingParams } from '@shared/search/plan/defaults';
import type { SearchSchema } from '@shared/search/schema';
import { settingsOf } from '@shared/search/tuning/settings';
import type { App } from '../connections/app';
import { libraryOf } from './library';

/** The settings of a saved search, or else those that the window would open this source with. */
export async function savedSettings(
  app: App,
  source: SearchSource,
  schema: SearchSchema,
  name?: string,
): Promise<{ params: Params; origin: string }> {
  const { last, saved } = await (await libraryOf(app, source)).read();
  if (name === undefined) {
    return last
      ? { params: settingsOf(last), origin: 'as last used in the window' }
      : { params: openingParams(schema, source), origin: 'the window’s defaults' };
  }
  const found = saved.find((one) => one.name === name);
  if (found) return { params: settingsOf(found.search), origin: `saved as “${name}”` };
  throw new AppError('bad-argument', `This source has no saved search named ${name}.`, {
    hint: saved.length > 0 ? `It has: ${saved.map((one) => one.name).join(', ')}.` : 'Save one in the window.',
  });
}
