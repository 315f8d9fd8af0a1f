import { Button, NativeSelect, Text } from '@mantine/core';
import { Choice, TextField } from '@renderer/ui/fields';
import { useCommitBeforeShortcuts } from '@renderer/workspace/commands';
import { withAlias, withoutSource } from '@shared/query-builder/edits';
import { joinOffers, withJoinKind, withSource } from '@shared/query-builder/joins';
import { EMPTY_QUERY, JOIN_KINDS, nameOf, type Source } from '@shared/query-builder/model';
import { Printer } from '@shared/query-builder/print';
import { type ReactNode, useState } from 'react';
import classes from './builder.module.css';
import { Conditions } from './conditions';
import { RemoveButton, SqlArea, SubqueryButton } from './fields';
import type { Level } from './level';

interface SourceProps {
  level: Level;
  source: Source;
  at: number;
}

/** The alias is taken when it is finished, since on the way it may be another table's name. */
function AliasField({ level, source, at }: SourceProps): ReactNode {
  const [typed, setTyped] = useState<string>();
  const name = nameOf({ ...source, alias: (typed ?? source.alias).trim() });
  const taken = level.query.sources.some((other, index) => index !== at && nameOf(other) === name);
  const refused = typed !== undefined && (taken ? 'Another table has this name.' : !name && 'It needs an alias.');
  function commit(): void {
    if (typed !== undefined && !refused) level.edit(withAlias(level.query, at, typed.trim(), level.scope.catalog.mode));
    setTyped(undefined);
  }
  useCommitBeforeShortcuts(typed === undefined ? undefined : commit);
  return (
    <TextField
      aria-label="Alias"
      placeholder="Alias"
      error={refused}
      value={typed ?? source.alias}
      onChange={setTyped}
      onBlur={commit}
      onKeyDown={({ key }) => key === 'Enter' && commit()}
    />
  );
}

function Join({ level, source, at }: SourceProps): ReactNode {
  const change = (changes: Partial<Source>): void => level.edit(withSource(level.query, at, changes));
  if (source.using)
    return <TextField label="USING" code value={source.using} onChange={(using) => change({ using })} />;
  if (/^(,|NATURAL)/.test(source.join) || (source.join === 'CROSS JOIN' && source.on.items.length === 0)) return null;
  return <Conditions level={level} value={source.on} path={['sources', at, 'on']} onChange={(on) => change({ on })} />;
}

function SourceRow({ level, source, at }: SourceProps): ReactNode {
  const { query, scope } = level;
  const { origin, join } = source;
  const printer = new Printer(scope.catalog.mode);
  const offers = joinOffers(scope, at);
  const labels = offers.map(({ on, relationship }, index) => ({
    value: String(index),
    label: printer.conditions(on) + (relationship.inferred ? ' (inferred)' : ''),
  }));
  function joinBy(index: string): void {
    const joined = /^(,|CROSS|NATURAL)/.test(join) ? withJoinKind(query, at, 'JOIN') : query;
    const offer = offers[Number(index)];
    if (offer) level.edit(withSource(joined, at, { on: offer.on, using: '' }));
  }
  return (
    <fieldset className={classes.list} aria-label={`Table ${scope.tables[at]?.name}`}>
      <div className={classes.row}>
        {at === 0 ? (
          <Text className={classes.keyword}>
            {query.kind === 'INSERT' ? 'INTO' : query.kind === 'UPDATE' ? 'UPDATE' : 'FROM'}
          </Text>
        ) : (
          <Choice
            w={116}
            aria-label="Kind of join"
            options={JOIN_KINDS}
            value={join}
            onChange={(kind) => level.edit(withJoinKind(query, at, kind))}
          />
        )}
        {origin.kind === 'table' && (
          <Text className={classes.tableName}>{printer.source({ ...source, alias: '', hints: '' })}</Text>
        )}
        {origin.kind === 'query' && (
          <SubqueryButton level={level} query={origin.query} path={['sources', at, 'origin', 'query']} />
        )}
        {origin.kind === 'sql' && (
          <SqlArea
            label="Table in SQL"
            value={origin.text}
            onChange={(text) => level.edit(withSource(query, at, { origin: { kind: 'sql', text } }))}
          />
        )}
        {query.kind !== 'INSERT' && <AliasField level={level} source={source} at={at} />}
        {source.hints && (
          <TextField
            aria-label="Index hints"
            code
            value={source.hints}
            onChange={(hints) => level.edit(withSource(query, at, { hints }))}
          />
        )}
        {offers.length > 0 && (
          <NativeSelect
            w={190}
            aria-label="Join by a relationship"
            data={[{ value: '', label: 'Join by a relationship…', disabled: true }, ...labels]}
            value=""
            onChange={({ target }) => joinBy(target.value)}
          />
        )}
        <RemoveButton label="Remove the table" onRemove={() => level.edit(withoutSource(scope, at))} />
      </div>
      {at > 0 && <Join level={level} source={source} at={at} />}
    </fieldset>
  );
}

export function TablesPage({ level }: { level: Level }): ReactNode {
  const { kind, sources, targets } = level.query;
  return (
    <div className={classes.list} data-list>
      {sources.map((source, at) => (
        <SourceRow key={at} level={level} source={source} at={at} />
      ))}
      {kind === 'DELETE' && (sources.length > 1 || targets) && (
        <TextField
          label="Delete from these tables"
          placeholder={level.scope.tables[0]?.name}
          code
          value={targets}
          onChange={(text) => level.edit({ targets: text })}
        />
      )}
      <div className={classes.row}>
        <Button
          variant="subtle"
          disabled={kind === 'INSERT'}
          onClick={() => level.add({ kind: 'query', query: EMPTY_QUERY })}
        >
          Add a subquery as a table
        </Button>
      </div>
    </div>
  );
}
