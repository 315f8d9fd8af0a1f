import { Badge, Tabs } from '@mantine/core';
import type { Query } from '@shared/query-builder/model';
import type { ComponentType, ReactNode } from 'react';
import classes from './builder.module.css';
import type { Level } from './level';
import { MorePage, TEXT_PARTS } from './more-page';
import { ColumnsPage, GroupingPage, OrderPage, WherePage } from './pages';
import { TablesPage } from './tables-page';
import { ValuesPage } from './values-page';

export const RESULT_PAGE = 'Outcome';

interface Page {
  name: string;
  Content: ComponentType<{ level: Level }>;
  count: number;
}

function pagesOf(query: Query): Page[] {
  const { kind, outputs, assignments, sources, where, groupBy, having, orderBy, limit, next } = query;
  const grouping = groupBy.length + having.items.length;
  const texts = TEXT_PARTS.filter(([part]) => query[part]).length;
  const pages: (Page | false)[] = [
    kind === 'SELECT' && { name: 'Columns', Content: ColumnsPage, count: outputs.length },
    (kind === 'INSERT' || kind === 'UPDATE') && { name: 'Values', Content: ValuesPage, count: assignments.length },
    { name: 'Joins', Content: TablesPage, count: Math.max(0, sources.length - 1) },
    kind !== 'INSERT' && { name: 'Where', Content: WherePage, count: where.items.length },
    (kind === 'SELECT' || grouping > 0) && { name: 'Grouping', Content: GroupingPage, count: grouping },
    kind !== 'INSERT' && { name: 'Order and limit', Content: OrderPage, count: orderBy.length + Number(limit !== '') },
    { name: 'More', Content: MorePage, count: texts + Number(next !== undefined) },
  ];
  return pages.filter((page) => page !== false);
}

/** A tab's value becomes part of the id that labels its panel, and an id has no spaces. */
const idOf = (name: string): string => name.replaceAll(' ', '-');

interface ClausesProps {
  level: Level;
  page: string;
  onPage(page: string): void;
  /** The canvas is out of step with the SQL, so an edit here would overwrite what was typed. */
  frozen: boolean;
  results: ReactNode;
}

export function Clauses({ level, page: wanted, onPage, frozen, results }: ClausesProps): ReactNode {
  const pages = pagesOf(level.query);
  const page = wanted === RESULT_PAGE ? undefined : (pages.find(({ name }) => name === wanted) ?? pages[0]);
  return (
    <Tabs
      className={classes.column}
      value={idOf(page?.name ?? RESULT_PAGE)}
      onChange={(id) => id && onPage(id.replaceAll('-', ' '))}
    >
      <Tabs.List aria-label="Parts of the statement">
        {pages.map(({ name, count }) => (
          <Tabs.Tab
            key={name}
            value={idOf(name)}
            py={7}
            rightSection={
              count > 0 && (
                <Badge color="gray" size="xs">
                  {count}
                </Badge>
              )
            }
          >
            {name}
          </Tabs.Tab>
        ))}
        <Tabs.Tab value={RESULT_PAGE} py={7} ml="auto">
          Outcome
        </Tabs.Tab>
      </Tabs.List>
      {page && (
        <Tabs.Panel value={idOf(page.name)} className={classes.page} inert={frozen}>
          <page.Content key={level.trail.length} level={level} />
        </Tabs.Panel>
      )}
      {/* It holds the session, so it stays mounted and its effects go on while it is hidden. */}
      <div className={classes.column} role="tabpanel" aria-label="Outcome" hidden={page !== undefined}>
        {results}
      </div>
    </Tabs>
  );
}
