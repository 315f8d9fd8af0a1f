import { cancelledError } from '@shared/base/error';
import type { LexOptions } from '@shared/sql/lexer';
import { destroyedObject, unguardedWrite } from '@shared/sql/statement-facts';
import type { Link } from '../connections/link';
import type { Platform } from '../core/platform';

const SHOWN_LENGTH = 2000;

/** Asks before the statements of one run that can do great harm. It throws when the answer is no. */
export class Consent {
  readonly #link: Link;
  readonly #platform: Platform;
  readonly #typed = new Set<string>();

  constructor(link: Link, platform: Platform) {
    this.#link = link;
    this.#platform = platform;
  }

  async require(sql: string, options: LexOptions): Promise<void> {
    const { production, readOnly } = this.#link.profile;
    // The session will refuse the statement; a script on the command line was written to run as it stands.
    if (readOnly || (!production && this.#platform.kind === 'cli')) return;
    const detail = sql.length > SHOWN_LENGTH ? `${sql.slice(0, SHOWN_LENGTH)}…` : sql;
    const unguarded = unguardedWrite(sql, options);
    const object = production ? destroyedObject(sql, options) : undefined;
    if (object !== undefined && (unguarded || !this.#typed.has(object))) {
      await this.#link.confirmDestructive(object, detail);
      this.#typed.add(object);
    } else if (unguarded) {
      const verb = unguarded.verb === 'DELETE' ? 'Delete' : 'Update';
      const confirmed = await this.#platform.ask({
        kind: 'confirm',
        title: `${unguarded.verb} without WHERE`,
        message: `This statement has no WHERE, so it can ${verb.toLowerCase()} every row of ${unguarded.table}.`,
        detail,
        confirmLabel: `${verb} anyway`,
        danger: true,
      });
      if (!confirmed) throw cancelledError();
    }
  }
}
