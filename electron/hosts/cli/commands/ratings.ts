import { cancelledError } from '@shared/base/error';
import { RatingsFormat } from '@shared/contract/search';
import { describeRated } from '@shared/search/tuning/ratings';
import { type Command, Option } from 'commander';
import { applyChange, libraryOf } from '../../../search/library';
import { OpenSources } from '../../../search/open-sources';
import { loadRatings, type RatingsContext, saveRatings } from '../../../search/ratings';
import type { Cli } from '../cli';
import {
  addRatingsOptions,
  addSourceArgument,
  type RatingsOptions,
  ratingsFileOf,
  type SourceOptions,
  sourceOf,
} from '../search-arguments';

async function contextOf(cli: Cli, text: string, options: SourceOptions): Promise<RatingsContext> {
  const app = await cli.app();
  return { app, sources: new OpenSources(app), source: await sourceOf(cli, text, options), signal: cli.signal };
}

export function define(command: Command, cli: Cli): void {
  command.description('import and export the rated queries of a search source');

  addRatingsOptions(addSourceArgument(command.command('import')))
    .description('add queries and ratings from CSV, TREC qrels or Quepid')
    .argument('<file>', 'the ratings')
    .option('--replace', 'first remove the queries and ratings that the source has')
    .action(async (text: string, path: string, options: SourceOptions & RatingsOptions & { replace?: boolean }) => {
      const { replace = false } = options;
      const context = await contextOf(cli, text, options);
      const { rated, notes } = await loadRatings(context, ratingsFileOf(path, options), false);
      for (const note of notes) cli.warn(note);
      const store = await libraryOf(context.app, context.source);
      const lost = replace ? (await store.read()).rated : [];
      const question = { title: 'Replace the ratings?', message: `${describeRated(lost)} will be lost.` };
      const agrees = (): Promise<boolean> =>
        context.app.platform.ask({ kind: 'confirm', ...question, confirmLabel: 'Replace', danger: true });
      if (lost.length > 0 && !(await agrees())) throw cancelledError();
      const after = await store.update((library) => applyChange(library, { kind: 'import', rated, replace }));
      cli.out(`Imported ${describeRated(rated)}. The source has ${describeRated(after.rated)}.\n`);
    });

  addSourceArgument(command.command('export'))
    .description('write the queries and ratings to a file, and print its path')
    .argument('<file>', 'where to write; TREC’s topics go beside it, ending in .topics')
    .addOption(new Option('--format <format>', 'the form of the file').choices(RatingsFormat.options).default('csv'))
    .action(async (text: string, path: string, options: SourceOptions & { format: RatingsFormat }) => {
      const target = { path, format: options.format, replacing: false };
      for (const written of await saveRatings(await contextOf(cli, text, options), target)) cli.out(`${written}\n`);
    });
}
