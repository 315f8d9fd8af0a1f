import { toText } from '../php/bytes';
import { callMethod } from '../php/calls';
import { now } from '../php/dates/calendar';
import { formatDate } from '../php/dates/format';
import { beyond, phpError } from '../php/errors';
import type { Machine } from '../php/machine';
import { hold, PhpArray, PhpObject, STD_CLASS, toArray, toBool, toStr, type Value } from '../php/values';
import type { Builder } from './builder-methods';
import { brokenRules, readRules } from './validation';

/** The settings that a model inherits. Those left out are empty. */
export const MODEL_DEFAULTS: Record<string, Value> = {
  table: null,
  DBGroup: null,
  primaryKey: 'id',
  useAutoIncrement: true,
  returnType: 'array',
  protectFields: true,
  useTimestamps: false,
  dateFormat: 'datetime',
  createdField: 'created_at',
  updatedField: 'updated_at',
  useSoftDeletes: false,
  deletedField: 'deleted_at',
  skipValidation: false,
  cleanValidationRules: true,
  allowCallbacks: true,
  insertID: 0n,
};

export function settingOf({ properties }: PhpObject, name: string): Value {
  return (properties.has(name) ? properties.get(name) : MODEL_DEFAULTS[name]) ?? null;
}

export function plainReturnType(type: Value): string {
  if (type !== 'array' && type !== 'object') throw beyond(`rows of a model as the class ${toStr(type)}`);
  return type;
}

/** One object of a CodeIgniter 4 model, with the steps that its methods share. */
export class ModelState {
  /** What `asArray`, `withDeleted` and `allowCallbacks` ask of the next call. */
  next: { returnType?: Value; withDeleted?: boolean; callbacks?: boolean } = {};
  /** What `set` has given, with the names that are not to be escaped. */
  pending = { values: new PhpArray(), raw: new Set<string>() };
  errors = new PhpArray();
  readonly machine: Machine;
  readonly self: PhpObject;
  #builder: PhpObject | undefined;

  constructor(machine: Machine, self: PhpObject) {
    this.machine = machine;
    this.self = self;
  }

  text(name: string): string {
    return toStr(settingOf(this.self, name));
  }

  is(name: string): boolean {
    return toBool(settingOf(this.self, name));
  }

  /** The column that a setting names, with its table. */
  column(name: string): string {
    return `${this.text('table')}.${this.text(name)}`;
  }

  async builder(): Promise<PhpObject> {
    this.#builder ??= (await callMethod(this.machine, settingOf(this.self, 'db'), 'table', [
      this.text('table'),
    ])) as PhpObject;
    return this.#builder;
  }

  async query(): Promise<Builder> {
    return (await this.builder()).inner as Builder;
  }

  async send(method: string, ...args: Value[]): Promise<Value> {
    return callMethod(this.machine, await this.builder(), method, args);
  }

  async hideDeleted(): Promise<void> {
    const hides = this.next.withDeleted === undefined ? this.is('useSoftDeletes') : !this.next.withDeleted;
    if (hides) await this.send('where', this.column('deletedField'), null);
  }

  /** Passes an event through the model's callbacks. */
  async trigger(name: string, event: Record<string, Value>): Promise<PhpArray> {
    let passed: Value = PhpArray.from(Object.entries(event));
    if (!(this.next.callbacks ?? this.is('allowCallbacks'))) return passed;
    for (const callback of toArray(settingOf(this.self, name)).values()) {
      passed = await callMethod(this.machine, this.self, toStr(callback), [hold(passed)]);
    }
    return toArray(passed);
  }

  date(): Value {
    const moment = now(this.machine.host.timeZone);
    const format = this.text('dateFormat');
    if (format === 'int') return BigInt(moment.seconds);
    return formatDate(format === 'date' ? 'Y-m-d' : 'Y-m-d H:i:s', moment);
  }

  /** A row of its own, as an array, with any Time in the model's format. */
  rowOf(given: Value | undefined): PhpArray {
    if (given instanceof PhpObject && given.type !== STD_CLASS) throw beyond(`a row of the class ${given.type.name}`);
    const row = toArray(given).copy();
    for (const [key, value] of row.entries) {
      if (!(value instanceof PhpObject) || value.rank === undefined || value.text === undefined) continue;
      const format = this.text('dateFormat');
      row.set(
        key,
        format === 'int' ? value.rank / 1_000_000n : value.text.slice(0, format === 'date' ? 10 : undefined),
      );
    }
    return row;
  }

  async isValid(row: PhpArray, whole: boolean): Promise<boolean> {
    if (this.is('skipValidation')) return true;
    const rules = readRules(settingOf(this.self, 'validationRules')).filter(
      ({ field }) => whole || !this.is('cleanValidationRules') || row.entries.has(field),
    );
    const broken = await brokenRules(rules, row, (await this.query()).connection);
    this.errors = PhpArray.from(broken.map(([field, rule]) => [field, `The ${field} field breaks the rule ${rule}.`]));
    for (const [field, rule] of broken) {
      this.machine.host.note(
        toText(`${this.self.type.name} does not write a row whose ${field} breaks the rule ${rule}.`),
      );
    }
    return broken.length === 0;
  }

  /** The row without the fields that are not allowed, and with its time stamps. */
  prepared(row: PhpArray, stamps: string[], alsoAllowed?: string): PhpArray {
    const allowed = toArray(settingOf(this.self, 'allowedFields')).values();
    const protects = this.is('protectFields');
    if (protects && allowed.length === 0) throw phpError(`The model ${this.self.type.name} allows no fields.`);
    const kept = PhpArray.from(
      [...row.entries].filter(([key]) => !protects || allowed.includes(key) || key === alsoAllowed),
    );
    if (kept.size === 0) throw phpError(`The model ${this.self.type.name} is given nothing that it may write.`);
    return this.stamped(kept, stamps);
  }

  stamped(row: PhpArray, stamps: string[]): PhpArray {
    for (const field of this.is('useTimestamps') ? stamps.map((name) => this.text(name)) : []) {
      if (field !== '' && !row.entries.has(field)) row.set(field, this.date());
    }
    return row;
  }
}
