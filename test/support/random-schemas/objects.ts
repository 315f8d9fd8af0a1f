import { id } from './vocabulary';

export function randomObjects(tables, random) {
  const { pick, both, presence, times, shuffled, chance } = random;
  const choice = () => ({ on: presence(), table: pick(tables), number: both(() => pick([1, 2])) });
  const triggers = times(3, (at) => ({
    ...choice(),
    table: tables[0],
    name: `tr ${at}`,
    timing: both(() => pick(['BEFORE', 'AFTER'])),
  }));
  const order = both(() => shuffled(triggers), 0.3);
  const [inner, outer, routine, event] = [0, 1, 2, 3].map(() => (chance(0.3) ? choice() : { on: [] }));
  return (side) => {
    const hasInner = inner.on[side] && inner.table.on[side];
    return [
      routine.on[side] &&
        `CREATE FUNCTION ${id('f n')}(x INT) RETURNS INT DETERMINISTIC BEGIN DECLARE y INT DEFAULT ${routine.number[side]}; RETURN x + y; END`,
      hasInner &&
        `CREATE VIEW ${id('z inner')} AS SELECT ${id(inner.table.key.names[side])} + ${inner.number[side]} AS n FROM ${id(inner.table.names[side])}`,
      hasInner &&
        outer.on[side] &&
        `CREATE VIEW ${id('a outer')} AS SELECT ${routine.on[side] ? `${id('f n')}(n)` : 'n * 2'} AS m FROM ${id('z inner')} WHERE n > ${outer.number[side]}`,
      event.on[side] &&
        `CREATE EVENT ${id('e;v')} ON SCHEDULE EVERY ${event.number[side]} DAY STARTS '2037-01-01 00:00:00' DISABLE DO SET @e = 1`,
      ...order[side]
        .filter(({ on, table }) => on[side] && table.on[side])
        .map(
          ({ name, timing, table, number }) =>
            `CREATE TRIGGER ${id(name)} ${timing[side]} UPDATE ON ${id(table.names[side])} FOR EACH ROW BEGIN SET @t = NEW.${id(table.key.names[side])} + ${number[side]}; END`,
        ),
    ].filter(Boolean);
  };
}
