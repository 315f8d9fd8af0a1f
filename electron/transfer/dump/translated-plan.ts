import { DEFAULT_SQL_MODE, parseSqlMode, type SqlMode } from '@shared/sql/quote';
import { Collations } from '@shared/transfer/restore/collations';
import { DumpStatement } from '@shared/transfer/restore/dump-statement';
import { describeMappings, Translator } from '@shared/transfer/translate/translator';
import { readCollations } from '../../catalog/collations';
import type { Session } from '../../connections/session';
import type { DumpPlan } from './dump-plan';

/** Rewrites a copy's definitions for its target. */
export class PlanTranslator {
  readonly #target: Session['flavor'];
  readonly #collations: Collations;

  static async for(target: Session): Promise<PlanTranslator> {
    return new PlanTranslator(target.flavor, new Collations(await readCollations(target)));
  }

  private constructor(target: Session['flavor'], collations: Collations) {
    this.#target = target;
    this.#collations = collations;
  }

  /** The one to put for a collation that the target lacks. */
  #standIn(name: string): string | undefined {
    return this.#collations.has(name) ? undefined : this.#collations.nearest(name);
  }

  /** Throws if something has no counterpart. `newDatabase` says that the database's own collation is used too. */
  translate(plan: DumpPlan, newDatabase: boolean): { plan: DumpPlan; listing: string[] } {
    const translator = new Translator(this.#target);
    const collation = (name: string, place: string): string | undefined => {
      const other = this.#standIn(name);
      if (other) translator.mappedCollation(name, other, place);
      else if (!this.#collations.has(name)) translator.refused(`${place} has the collation ${name}`);
      return other;
    };
    const rewrite = (sql: string, place: string, mode: SqlMode = DEFAULT_SQL_MODE): string => {
      const statement = new DumpStatement(sql, { mode, flavor: this.#target });
      return statement
        .withText(translator.translate(statement, mode))
        .rewritten({ database: () => undefined, collation: (name) => collation(name, place) });
    };
    const translated = {
      ...plan,
      collation: (newDatabase && collation(plan.collation, 'the database')) || plan.collation,
      sequences: plan.sequences.map((each) => ({ ...each, create: rewrite(each.create, each.name) })),
      tables: plan.tables.map((each) => ({ ...each, create: rewrite(each.create, each.name) })),
      objects: plan.objects.map((each) => ({
        ...each,
        setup: each.setup && rewrite(each.setup, each.name),
        create: rewrite(each.create, each.name, parseSqlMode(each.sqlMode ?? '')),
      })),
    };
    translator.assertWhole();
    return { plan: translated, listing: describeMappings(translator.mappings, this.#target) };
  }
}
