import { classCell } from './classes';
import { phpError } from './errors';
import type { Machine } from './machine';
import { membersOf } from './members';
import { byLowerCase } from './native';
import { PhpArray, type PhpClass, PhpObject, type StaticMethod, toStr, type Value } from './values';

/** Gives every enum its static methods. */
export function enumParent(machine: Machine): PhpClass {
  async function casesOf(type: PhpClass): Promise<Value[]> {
    const cases: Value[] = [];
    for (const { node } of membersOf(type)) {
      if (node.kind === 'enumcase') cases.push((await classCell(machine, type, node.name.name))?.value ?? null);
    }
    return cases;
  }
  const tryFrom: StaticMethod = async ([value], type) =>
    (await casesOf(type)).find(
      (each) => each instanceof PhpObject && toStr(each.properties.get('value')) === toStr(value),
    );
  return {
    name: 'UnitEnum',
    staticMethods: byLowerCase<StaticMethod>({
      cases: async (_, type) => PhpArray.list(await casesOf(type)),
      tryFrom,
      from: async (args, type) => {
        const found = await tryFrom(args, type);
        if (!found) throw phpError(`The enum ${type.name} has no case ${toStr(args[0]).slice(0, 100)}.`);
        return found;
      },
    }),
  };
}
