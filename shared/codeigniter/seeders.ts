import { descendantsOf, isPropertyLookup, isThis, memberName, type Node } from '../php/ast';
import { callMethod } from '../php/calls';
import type { Check } from '../php/check';
import { blankObject, lineageOf } from '../php/classes';
import { phpError } from '../php/errors';
import type { Interpreter } from '../php/interpreter';
import { type Machine, newFrame } from '../php/machine';
import { nativeClass } from '../php/native';
import { isAbsent, type PhpClass, type PhpObject, toBool, toStr, type Value } from '../php/values';
import type { Application, FrameworkContext } from './application';

/** The class that a seeder's name stands for, as `spark db:seed` and `sprint database seed` take it. */
export function seederClassName({ framework }: Application, given: string): string {
  const name = given.trim().replace(/\.php$/, '');
  return framework === 'ci4' && !name.includes('\\') ? `App\\Database\\Seeds\\${name}` : name.replace(/^\\/, '');
}

function findSeeder(application: Application, machine: Machine, given: Value | undefined): PhpClass {
  const name = seederClassName(application, toStr(given));
  const type = machine.symbols.findClass(name);
  if (!type?.source) throw phpError(`It calls the seeder ${name}, which is not in the project.`);
  return type;
}

async function callSeeder(
  { application, machine }: FrameworkContext,
  name: Value | undefined,
  constructorArguments: Value[],
  silent = false,
): Promise<null> {
  const type = findSeeder(application, machine, name);
  const seeder = await blankObject(machine, type);
  await callMethod(machine, seeder, '__construct', constructorArguments);
  if (silent) seeder.properties.set('silent', true);
  await callMethod(machine, seeder, 'run', []);
  if (!silent) machine.host.print(`Seeded: ${type.name}\n`);
  return null;
}

/** `database` and `forge` give the objects of a group, or of the default one. */
export function ci4SeederClass(
  context: FrameworkContext,
  database: (group: Value[]) => PhpObject,
  forge: (groupOrDatabase: Value[]) => PhpObject,
): PhpClass {
  return nativeClass<unknown>(
    'CodeIgniter\\Database\\Seeder',
    {
      __construct: (_, [, given], self) => {
        const group = self.properties.get('DBGroup') ?? null;
        const db = isAbsent(group) && !isAbsent(given) ? given : database([group]);
        self.properties.set('db', db).set('forge', forge([db]));
        return null;
      },
      run: () => null,
      call: (_, [name], { properties }) =>
        callSeeder(context, name, [null, properties.get('db') ?? null], toBool(properties.get('silent'))),
      setSilent: (_, [silent], self) => {
        self.properties.set('silent', toBool(silent));
        return self;
      },
    },
    { db: () => database([]), forge: () => forge([]), DBGroup: () => null, silent: () => false },
  );
}

export function sprintSeederClass(
  context: FrameworkContext,
  members: Record<'ci' | 'db' | 'dbforge', () => PhpObject>,
): PhpClass {
  return nativeClass<unknown>(
    'Seeder',
    { __construct: () => null, run: () => null, call: (_, [name]) => callSeeder(context, name, []) },
    { ...members, is_cli: () => true },
  );
}

/** The argument of `$this->call(...)`. */
function calledName(node: Node): Node | undefined {
  if (node.kind !== 'call' || !isPropertyLookup(node.what) || !isThis(node.what.what)) return undefined;
  return memberName(node.what)?.toLowerCase() === 'call' ? node.arguments[0] : undefined;
}

/** Checks the seeders that this one calls by name, and theirs, so that none starts unless all can finish. */
export async function checkCalledSeeders(
  application: Application,
  machine: Interpreter,
  check: Check,
  first: PhpClass,
): Promise<void> {
  const reached = new Set([first]);
  for (const caller of reached) {
    for (const owner of lineageOf(caller)) {
      if (!owner.source) continue;
      const { declaration, file } = owner.source;
      for (const node of descendantsOf(declaration)) {
        const name = calledName(node);
        if (name?.kind !== 'string' && name?.kind !== 'staticlookup') continue;
        Object.assign(machine.position, { file, line: node.line });
        const type = findSeeder(application, machine, await machine.evaluate(name, newFrame(machine, file, owner)));
        await check.construction(type);
        await check.method(type, 'run');
        reached.add(type);
      }
    }
  }
}
