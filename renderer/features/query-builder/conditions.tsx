import { NativeSelect } from '@mantine/core';
import { Choice } from '@renderer/ui/fields';
import { IconButton } from '@renderer/ui/layout';
import { blankFor, withOperator } from '@shared/query-builder/edits';
import {
  allOf,
  type Condition,
  type Group,
  OPERATORS,
  type Operator,
  type Path,
  type Test,
} from '@shared/query-builder/model';
import { IconMinus, IconPlus } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import classes from './builder.module.css';
import { AddButton, OperandField, RemoveButton, SqlArea, SqlField, SubqueryButton } from './fields';
import type { Level } from './level';

const MATCHES = [
  { value: 'AND', label: 'All of these' },
  { value: 'OR', label: 'Any of these' },
  { value: 'NOT OR', label: 'None of these' },
  { value: 'NOT AND', label: 'Not all of these' },
];

interface Props<Part> {
  level: Level;
  value: Part;
  path: Path;
  /** What to suggest on the left, if not the level's columns. */
  subjects?: readonly string[];
  onChange(value: Part): void;
}

function TestFields({ level, value: test, path, subjects, onChange }: Props<Test>): ReactNode {
  const { left, operator, right } = test;
  const [first] = right;
  const blankOf = (sql: string): ReturnType<typeof blankFor> =>
    /^(COUNT|SUM|AVG)\(/i.test(sql) ? { kind: 'number', text: '' } : blankFor(level.scope.columnOf(sql));
  const exists = operator.endsWith('EXISTS');
  const isList = operator.endsWith('IN') && first?.kind !== 'query';
  const retyped = (sql: string): Test['right'] =>
    right.map((operand) =>
      (operand.kind === 'text' || operand.kind === 'number') && operand.text === '' ? blankOf(sql) : operand,
    );
  return (
    <>
      {!exists && (
        <SqlField
          label="Subject"
          value={left}
          choices={subjects ?? level.choices}
          onChange={(sql) => onChange({ ...test, left: sql, right: retyped(sql) })}
        />
      )}
      <Choice
        aria-label="Operator"
        options={OPERATORS}
        value={operator}
        onChange={(chosen) => onChange(withOperator(test, chosen as Operator, blankOf(left)))}
      />
      {exists && first?.kind === 'query' ? (
        <SubqueryButton level={level} query={first.query} path={[...path, 'right', 0, 'query']} />
      ) : (
        <div className={classes.values}>
          {right.map((operand, at) => (
            <div key={at} className={classes.row}>
              <OperandField
                level={level}
                label={right.length > 1 ? `Value ${at + 1}` : 'Value'}
                operand={operand}
                path={[...path, 'right', at]}
                onChange={(changed) => onChange({ ...test, right: right.with(at, changed) })}
              />
              {isList && at === 0 && (
                <IconButton
                  label="Add a value"
                  icon={IconPlus}
                  onClick={() => onChange({ ...test, right: [...right, blankOf(left)] })}
                />
              )}
              {operator.endsWith('IN') && at > 0 && (
                <IconButton
                  label="Remove the value"
                  icon={IconMinus}
                  onClick={() => onChange({ ...test, right: right.toSpliced(at, 1) })}
                />
              )}
            </div>
          ))}
        </div>
      )}
    </>
  );
}

function Item({ value, ...props }: Props<Condition>): ReactNode {
  if (value.kind === 'group') return <Conditions value={value} {...props} />;
  if (value.kind === 'test') return <TestFields value={value} {...props} />;
  return (
    <SqlArea label="Condition in SQL" value={value.text} onChange={(text) => props.onChange({ kind: 'sql', text })} />
  );
}

/** Conditions and groups of them, to any depth. */
export function Conditions({ level, value: group, path, subjects, onChange }: Props<Group>): ReactNode {
  const { items, joiner, negated } = group;
  const blank: Test = {
    kind: 'test',
    left: '',
    operator: '=',
    right: [{ kind: path[0] === 'sources' ? 'sql' : 'text', text: '' }],
  };
  const add = (item: Condition) => (): void => onChange({ ...group, items: [...items, item] });
  return (
    <div className={`${classes.list} ${classes.group}`} data-list>
      <div className={classes.row}>
        <NativeSelect
          aria-label="Match"
          data={MATCHES}
          value={negated ? `NOT ${joiner}` : joiner}
          onChange={({ target: { value } }) =>
            onChange({ ...group, negated: value.startsWith('NOT'), joiner: value.endsWith('OR') ? 'OR' : 'AND' })
          }
        />
        <AddButton label="Add condition" onAdd={add(blank)} />
        <AddButton label="Add group" onAdd={add({ ...allOf(blank), joiner: joiner === 'AND' ? 'OR' : 'AND' })} />
        <AddButton label="Add SQL" onAdd={add({ kind: 'sql', text: '' })} />
      </div>
      {items.map((item, at) => (
        <fieldset
          key={at}
          className={classes.row}
          aria-label={`${item.kind === 'group' ? 'Group' : 'Condition'} ${at + 1}`}
        >
          <Item
            {...{ level, subjects }}
            value={item}
            path={[...path, 'items', at]}
            onChange={(changed) => onChange({ ...group, items: items.with(at, changed) })}
          />
          <RemoveButton
            label={item.kind === 'group' ? 'Remove the group' : 'Remove the condition'}
            onRemove={() => onChange({ ...group, items: items.toSpliced(at, 1) })}
          />
        </fieldset>
      ))}
    </div>
  );
}
